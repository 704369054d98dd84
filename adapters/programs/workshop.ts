import { lstatSync, mkdirSync, readdirSync, type Stats, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CrushError, toCrushError } from '../../src/base/errors.ts';
import { diskPath, nameFromBytes } from '../../src/base/names.ts';
import type { Run } from '../../src/base/run.ts';
import { makeWorkFolder, type WorkFolder } from '../../src/base/work-folder.ts';
import { type Command, type Outcome, runProcess } from './process.ts';

/** Names that DOS can take too. Files to pack and files unpacked lie in TREE; the archive lies beside it. */
export const TREE = 'TREE';
const TEMP = 'TEMP';

const SHOWN_LINES = 8;
const SHOWN_COLUMNS = 200;
/** Names are handed over in UTF-8, whatever the user's locale. */
const LOCALE = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8';

export interface Installed {
  program: string;
  patienceSeconds: number;
}

/** A fresh folder in which one program does one job. */
export class Workshop {
  readonly program: string;
  /** The archive's name, which we chose. */
  readonly archive: string;
  /** The end of what the program last printed. */
  output = '';
  readonly #folder: WorkFolder;
  readonly #patienceSeconds: number;
  readonly #signal: AbortSignal;

  static async open(installed: Installed, archive: string, run: Run): Promise<Workshop> {
    const folder = await makeWorkFolder(run.tempDir);
    try {
      for (const name of [TREE, TEMP]) mkdirSync(join(folder.path, name));
    } catch (error) {
      folder.remove();
      throw toCrushError(error, `make a work folder in "${run.tempDir}"`);
    }
    return new Workshop(installed, archive, folder, run.signal);
  }

  private constructor(installed: Installed, archive: string, folder: WorkFolder, signal: AbortSignal) {
    this.program = installed.program;
    this.archive = archive;
    this.#folder = folder;
    this.#patienceSeconds = installed.patienceSeconds;
    this.#signal = signal;
  }

  path(...names: string[]): string {
    return join(this.#folder.path, ...names);
  }

  /** A file beside the archive, as a program that runs in the tree names it. */
  beside(name = this.archive): string {
    return join('..', name);
  }

  /** Writes a file of one name a line beside the archive, and returns its name. */
  list(names: string[]): string {
    writeFileSync(this.path('NAMES.LST'), names.map((name) => `${name}\n`).join(''));
    return 'NAMES.LST';
  }

  /** Runs the program, by default in the tree. Throws unless it exits with status 0. */
  async run(args: readonly string[], changes: Partial<Command> = {}): Promise<Outcome> {
    const env = { TMPDIR: this.path(TEMP), LC_ALL: LOCALE, ...changes.env };
    const outcome = await runProcess(
      { program: this.program, args, cwd: this.path(TREE), ...changes, env },
      { signal: this.#signal, patienceSeconds: this.#patienceSeconds, progress: () => this.#progress() },
    );
    this.output = outcome.output;
    if (outcome.failure) throw this.failure(outcome.failure);
    return outcome;
  }

  /** `what` completes "the program ...". */
  failure(what: string): CrushError {
    const lines = this.output
      .split(/[\r\n]+/)
      .map((line) => line.replace(/\p{Cc}+/gu, ' ').trim())
      .filter(Boolean)
      .slice(-SHOWN_LINES)
      .map((line) => `\n    ${line.slice(-SHOWN_COLUMNS)}`);
    const said = lines.length > 0 ? `; it said:${lines.join('')}` : '';
    return new CrushError('PROGRAM_FAILED', `the program ${basename(this.program)} ${what}${said}`, {
      hint: `check that ${this.program} works and that the disk has room, or try another --engine or --archiver`,
    });
  }

  remove(): void {
    this.#folder.remove();
  }

  /** The number of files and of their bytes. */
  #progress(): string {
    let [files, bytes] = [0, 0];
    try {
      for (const { stats } of walk(this.path())) [files, bytes] = [files + 1, bytes + stats.size];
    } catch {
      // A file that vanished under the walk: the count so far differs from the last, as it should.
    }
    return `${files} ${bytes}`;
  }
}

/** All that lies in a folder, in path order, without following links. */
export function* walk(root: string, prefix = ''): Generator<{ path: string; stats: Stats }> {
  const names = readdirSync(diskPath(join(root, prefix)), 'buffer').map(nameFromBytes);
  for (const path of names.sort().map((name) => prefix + name)) {
    const stats = lstatSync(diskPath(join(root, path)));
    yield { path, stats };
    if (stats.isDirectory()) yield* walk(root, `${path}/`);
  }
}
