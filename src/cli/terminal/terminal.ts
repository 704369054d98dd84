import { CrushError, toCrushError } from '../../base/errors.ts';
import type { Warning } from '../../base/events.ts';
import type { RunOptions } from '../../base/run-options.ts';
import { formatSize } from '../../report/units.ts';
import { Interrupts } from './interrupts.ts';
import type { Looks } from './looks.ts';
import { errorLines, publicError, warningLines, warningWanted } from './messages.ts';
import { checkpoints, progressMeter } from './progress.ts';
import { Prompter } from './prompter.ts';
import { Screen } from './screen.ts';
import { StandardOutput } from './standard-output.ts';
import { fitV8To } from './v8-settings.ts';

export interface TerminalSettings extends Looks {
  json?: boolean | undefined;
  quiet?: boolean | undefined;
  verbose?: boolean | undefined;
  totals?: boolean | undefined;
  checkpoint?: number | undefined;
  /** Each `--warning`, as typed. */
  warningWords?: readonly string[] | undefined;
}

/** All that a mode has of the outside world: the two outputs, the keyboard and the signals. One for a process. */
export class Terminal {
  readonly program: string;
  settings: TerminalSettings;
  readonly interrupts = new Interrupts();
  readonly out = new StandardOutput(() => this.settings, this.interrupts.signal);
  readonly screen = new Screen(() => this.settings);
  /** Every warning so far, shown or not. */
  readonly warnings: Warning[] = [];
  #prompter: Prompter | undefined;
  #finished = false;

  constructor(program: string, settings: TerminalSettings) {
    this.program = program;
    this.settings = settings;
  }

  /** Undefined without a terminal: then stop, and name the option that answers the question. */
  get prompter(): Prompter | undefined {
    this.#prompter ??= Prompter.open(this.screen, this.interrupts.signal);
    return this.#prompter;
  }

  /** Spread these into the options of one `pack`, `unpack` or `listArchive`. */
  watch(): Required<Pick<RunOptions, 'signal' | 'onProgress' | 'onWarning'>> {
    const { quiet, checkpoint } = this.settings;
    const meter = quiet ? undefined : progressMeter(this.screen);
    const marks = checkpoint ? checkpoints(this.program, checkpoint, this.screen) : undefined;
    return {
      signal: this.interrupts.signal,
      onWarning: (warning) => this.warn(warning),
      onProgress(progress) {
        fitV8To(progress);
        marks?.(progress);
        meter?.(progress);
      },
    };
  }

  /** Shows it, unless it is switched off. It counts for the exit status either way. */
  warn(warning: Warning): void {
    this.warnings.push(warning);
    if (this.out.abandoned) return;
    const usual = warning.level === 'warning' || !this.settings.quiet;
    const shown = warning.level === 'error' || (warningWanted(warning.code, this.settings.warningWords) ?? usual);
    if (shown) this.screen.say(warningLines(this.program, warning, this.screen.style));
  }

  /** A display for people, which `-q` and `--json` leave out. */
  tell(lines: readonly string[]): void {
    this.screen.clearStatus();
    if (!this.settings.quiet && !this.settings.json) this.screen.say(lines);
  }

  /** Under `--totals`, in tar's words. */
  tellTotals(what: 'written' | 'read', bytes: number, seconds: number): void {
    const rate = formatSize(bytes / Math.max(seconds, 0.001));
    if (this.settings.totals) this.screen.say([`Total bytes ${what}: ${bytes} (${formatSize(bytes)}, ${rate}/s)`]);
  }

  /** Runs the work, and fails if Node finds nothing left to do while it is unfinished. */
  guard<T>(work: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const hint = 'this is a bug: please report it';
      process.once('beforeExit', () => reject(new CrushError('INTERNAL', 'the run stopped before its end', { hint })));
      work().then(resolve, reject);
    });
  }

  async finish(document: object): Promise<void> {
    await this.screen.flush();
    // If printing the result is cut short, the failure must not follow it as a second document.
    const due = this.settings.json && !this.#finished;
    this.#finished = true;
    await (due ? this.out.json(document) : this.out.flush());
  }

  /** Reports what ended the run, and returns it. */
  async fail(thrown: unknown): Promise<CrushError> {
    const { signal } = this.interrupts;
    const error = toCrushError(signal.aborted ? signal.reason : thrown);
    if (this.out.abandoned) return error;
    this.screen.say(errorLines(this.program, error, this.screen.style));
    // Standard output may be what failed, and that has just been said.
    await this.finish({ error: publicError(error), warnings: this.warnings }).catch(() => {});
    return error;
  }
}
