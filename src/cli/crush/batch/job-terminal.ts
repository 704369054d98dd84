import type { Progress, Warning } from '../../../base/events.ts';
import type { Terminal, TerminalSettings } from '../../terminal/terminal.ts';

/**
 * The terminal as one job sees it: it asks nothing and shows no display, and its warnings are kept apart and passed
 * on under `place`. A process has only one Terminal, which owns the signals, so this is a view of that one.
 */
export function jobTerminal(
  terminal: Terminal,
  settings: TerminalSettings,
  place: string,
  onProgress: (progress: Progress) => void,
): Terminal {
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => {
    warnings.push(warning);
    const { settings: own } = terminal;
    // The job's -q and --warning decide what is shown.
    terminal.settings = { ...own, quiet: settings.quiet, warningWords: settings.warningWords };
    terminal.warn({ ...warning, message: `${place}: ${warning.message}` });
    terminal.settings = own;
  };
  const { signal } = terminal.interrupts;
  return Object.create(terminal, {
    settings: { value: { ...settings, json: true, quiet: true } },
    prompter: { value: undefined },
    // A search cannot take the first Ctrl-C for itself: it ends the batch.
    interrupts: { value: { signal } },
    watch: { value: () => ({ signal, onProgress, onWarning: warn }) },
    warnings: { value: warnings },
    warn: { value: warn },
  });
}
