import { openSync, writeSync } from 'node:fs';
import { isatty, ReadStream } from 'node:tty';
import { CrushError } from '../../base/errors.ts';
import { unlessAborted } from './interrupts.ts';
import type { Screen } from './screen.ts';

const DEVICES =
  process.platform === 'win32' ? { in: '\\\\.\\CONIN$', out: '\\\\.\\CONOUT$' } : { in: '/dev/tty', out: '/dev/tty' };

/** The letter for each answer, and how the question spells it. */
const ANSWERS = {
  yes: ['y', '[y]es'],
  no: ['n', '[n]o'],
  all: ['a', '[a]ll the rest'],
  none: ['o', 'n[o]ne of the rest'],
  quit: ['q', '[q]uit'],
} as const;

export type Answer = keyof typeof ANSWERS;

function openDevice(path: string, flags: string): number | undefined {
  try {
    return openSync(path, flags);
  } catch {
    return undefined;
  }
}

/** Asks on the terminal itself, so that questions work while input or output is redirected. */
export class Prompter {
  readonly #screen: Screen;
  readonly #signal: AbortSignal;
  readonly #keyboard: number;
  readonly #display: number;
  #lines: Promise<AsyncIterator<string>> | undefined;

  /** Undefined where nobody is there to answer. */
  static open(screen: Screen, signal: AbortSignal): Prompter | undefined {
    const stdinIsTerminal = isatty(0);
    if (!stdinIsTerminal && !process.stderr.isTTY) return undefined;
    const keyboard = openDevice(DEVICES.in, 'r') ?? (stdinIsTerminal ? 0 : undefined);
    const display = process.stderr.isTTY ? 2 : (openDevice(DEVICES.out, 'w') ?? 2);
    return keyboard === undefined ? undefined : new Prompter(screen, signal, keyboard, display);
  }

  private constructor(screen: Screen, signal: AbortSignal, keyboard: number, display: number) {
    this.#screen = screen;
    this.#signal = signal;
    this.#keyboard = keyboard;
    this.#display = display;
  }

  /** One line of text. The question must be `printable` already. */
  line(question: string): Promise<string> {
    return this.#screen.without(async () => {
      this.#lines ??= readLines(this.#keyboard);
      const lines = await this.#lines;
      writeSync(this.#display, `${question} `);
      const typed = await unlessAborted(lines.next(), this.#signal).catch(() => undefined);
      if (typed && !typed.done) return typed.value;
      writeSync(this.#display, '\n');
      throw new CrushError('ABORTED', 'the question was not answered');
    });
  }

  /** Asks until it gets one of the answers, as its letter or in full. */
  async choose<const T extends Answer>(question: string, answers: readonly T[]): Promise<T> {
    const menu = `${answers.map((answer) => ANSWERS[answer][1]).join(', ')}:`;
    for (let asking = `${question} ${menu}`; ; asking = `Please answer ${menu}`) {
      const typed = (await this.line(asking)).trim().toLowerCase();
      const answer = answers.find((word) => typed === word || typed === ANSWERS[word][0]);
      if (answer) return answer;
    }
  }

  async confirm(question: string): Promise<boolean> {
    return (await this.choose(question, ['yes', 'no'])) === 'yes';
  }

  /** For each of many files. */
  chooseForEach(question: string): Promise<Answer> {
    return this.choose(`${question}\n `, ['yes', 'no', 'all', 'none', 'quit']);
  }
}

async function readLines(keyboard: number): Promise<AsyncIterator<string>> {
  const { createInterface } = await import('node:readline');
  return createInterface({ input: new ReadStream(keyboard), terminal: false })[Symbol.asyncIterator]();
}
