import { fstatSync, readlinkSync } from 'node:fs';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { nameFromBytes } from '../../base/names.ts';
import type { Style } from '../../report/style.ts';
import { unlessAborted } from './interrupts.ts';
import { type Looks, styleFor } from './looks.ts';

const BATCH_CHARACTERS = 65536;

/** Standard output, which carries data only: a listing, JSON, or an archive. */
export class StandardOutput {
  readonly isTerminal = Boolean(process.stdout.isTTY);
  readonly #looks: () => Looks;
  readonly #signal: AbortSignal;
  #held = '';
  #written: Promise<void> = Promise.resolve();
  #failure: NodeJS.ErrnoException | undefined;

  constructor(looks: () => Looks, signal: AbortSignal) {
    this.#looks = looks;
    this.#signal = signal;
    process.stdout.on('error', (error) => {
      this.#failure ??= error;
    });
  }

  get style(): Style {
    return styleFor(process.stdout, this.#looks());
  }

  /** The reader has left, as `head` does. That needs no message. */
  get abandoned(): boolean {
    return this.#failure?.code === 'EPIPE';
  }

  /** The file that it is redirected to, where the system tells: it is no file to store. */
  get files(): string[] {
    try {
      return fstatSync(1).isFile() ? [nameFromBytes(readlinkSync('/proc/self/fd/1', 'buffer'))] : [];
    } catch {
      return [];
    }
  }

  /** Gathers lines for `flush`. */
  add(line: string): void {
    this.#held += `${line}\n`;
    if (this.isTerminal || this.#held.length >= BATCH_CHARACTERS) this.#send();
  }

  /** Prints any number of lines, at the reader's pace. */
  async print(lines: Iterable<string>): Promise<void> {
    for (const line of lines) {
      this.#held += `${line}\n`;
      if (this.#held.length >= BATCH_CHARACTERS) await this.flush();
      if (this.abandoned) return;
    }
    await this.flush();
  }

  /** JSON escapes the C0 controls itself; a terminal obeys the C1 controls too. */
  json(document: object): Promise<void> {
    const escapeControl = (control: string): string => `\\u00${control.charCodeAt(0).toString(16)}`;
    return this.print([JSON.stringify(document, null, 2).replace(/[\x7f-\x9f]/g, escapeControl)]);
  }

  async flush(): Promise<void> {
    this.#send();
    // A reader that has stopped reading, as a pager does, must not hold up an interruption.
    await unlessAborted(this.#written, this.#signal);
    if (this.#failure && !this.abandoned) throw toCrushError(this.#failure, 'write to standard output');
  }

  #send(): void {
    const text = this.#held;
    this.#held = '';
    if (text === '' || this.#failure) return;
    this.#written = new Promise((resolve) => {
      process.stdout.write(text, (error) => {
        this.#failure ??= error ?? undefined;
        resolve();
      });
    });
  }
}

export function jsonClash(what: string): CrushError {
  return new CrushError('BAD_OPTION', `standard output cannot carry both the JSON and ${what}`, {
    hint: 'leave out --json',
  });
}
