import { CrushError, toCrushError } from '../../base/errors.ts';
import { EXIT } from '../exit-status.ts';

/** `npx` and `timeout` pass on a signal that the process has already had; such an echo is no second Ctrl-C. */
const ECHO_MS = 300;

/** Turns signals and stray exceptions into one AbortSignal, so that the run unwinds and removes its work files. */
export class Interrupts {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  /** If set, it gets the next Ctrl-C, and the run goes on. */
  onFirstCtrlC: (() => void) | undefined;
  #lastSignal = Number.NEGATIVE_INFINITY;

  constructor() {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => this.#receive(name));
    process.on('uncaughtException', (error) => this.#controller.abort(toCrushError(error)));
  }

  #receive(name: string): void {
    const ctrlC = name === 'SIGINT';
    if (ctrlC && performance.now() - this.#lastSignal < ECHO_MS) return;
    this.#lastSignal = performance.now();
    if (ctrlC && this.signal.aborted) process.exit(EXIT.interrupted);
    if (ctrlC && this.onFirstCtrlC) this.onFirstCtrlC();
    else this.#controller.abort(new CrushError('ABORTED', 'interrupted'));
    this.onFirstCtrlC = undefined;
  }
}

/** For a wait that knows nothing of the signal, such as one for the keyboard. */
export function unlessAborted<T>(waiting: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    waiting.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
