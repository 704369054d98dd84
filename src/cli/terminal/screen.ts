import type { Style } from '../../report/style.ts';
import { isCapableTerminal, type Looks, styleFor } from './looks.ts';

const ERASE_LINE = '\r\x1b[K';
const FIRST_STATUS_MS = 250;
const STATUS_MS = 100;
const IDLE_STATUS_MS = 500;

/** Standard error: lines that stay, and on a terminal one status line below them that is redrawn. */
export class Screen {
  readonly #looks: () => Looks;
  #statusShown = false;
  #nextStatus = performance.now() + FIRST_STATUS_MS;
  #held = false;
  #draw: ((style: Style) => string) | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(looks: () => Looks) {
    this.#looks = looks;
    // With nowhere left to report to, the work itself can still go on.
    process.stderr.on('error', () => {});
  }

  get style(): Style {
    return styleFor(process.stderr, this.#looks());
  }

  say(lines: readonly string[]): void {
    this.#erase();
    if (lines.length > 0) process.stderr.write(`${lines.join('\n')}\n`);
  }

  /** Call it as often as you like. `draw` runs when the line is due, also while a long step has nothing new to say. */
  status(draw: (style: Style) => string): void {
    if (this.#held || !isCapableTerminal(process.stderr)) return;
    this.#draw = draw;
    this.#timer ??= setInterval(() => this.#redraw(), IDLE_STATUS_MS).unref();
    this.#redraw();
  }

  clearStatus(): void {
    this.#erase();
    this.#draw = undefined;
  }

  #redraw(): void {
    if (!this.#draw || performance.now() < this.#nextStatus) return;
    this.#nextStatus = performance.now() + STATUS_MS;
    this.#statusShown = true;
    process.stderr.write(`\r${this.#draw(this.style)}\x1b[K`);
  }

  #erase(): void {
    if (this.#statusShown) process.stderr.write(ERASE_LINE);
    this.#statusShown = false;
  }

  /** Keeps the status line away while something else uses the terminal. */
  async without<T>(work: () => Promise<T>): Promise<T> {
    this.clearStatus();
    this.#held = true;
    try {
      return await work();
    } finally {
      this.#held = false;
      this.#nextStatus = performance.now() + FIRST_STATUS_MS;
    }
  }

  /** Resolves when all that was said has left the process. */
  flush(): Promise<void> {
    this.clearStatus();
    if (process.stderr.writableLength === 0) return Promise.resolve();
    return new Promise((resolve) => process.stderr.write('', () => resolve()));
  }
}
