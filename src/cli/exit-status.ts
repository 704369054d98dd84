import type { CrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';

export const EXIT = { done: 0, doneWithWarnings: 1, failed: 2, interrupted: 130 } as const;

export function warningStatus(warnings: readonly Warning[]): number {
  if (warnings.some((warning) => warning.level === 'error')) return EXIT.failed;
  return warnings.some((warning) => warning.level === 'warning') ? EXIT.doneWithWarnings : EXIT.done;
}

export function failureStatus(error: CrushError): number {
  return error.code === 'ABORTED' ? EXIT.interrupted : EXIT.failed;
}
