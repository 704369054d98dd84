import type { Warning } from './events.ts';
import type { PackResult } from './pack-result.ts';

/** What became of one archive under `--convert`. */
export interface Conversion {
  /** The old archive, as the user would write it. */
  source: string;
  /** `would-convert` only under `-v`. */
  outcome: 'converted' | 'would-convert' | 'not-smaller' | 'skipped' | 'failed';
  /** Why it was left as it is. */
  reason?: string | undefined;
  oldBytes: number;
  /** The new archive, if one was made, whether or not it was kept. */
  result?: PackResult | undefined;
}

/** `crush --convert --json` prints it. */
export interface ConvertResult {
  conversions: Conversion[];
  warnings: Warning[];
}
