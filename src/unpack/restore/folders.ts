import { chmodSync, lstatSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Entry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import type { SetAttributes } from './attributes.ts';
import { unsafe } from './safe-path.ts';

export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

/** The folders of the destination. Paths are safe and relative to it. */
export class Folders {
  readonly #root: string;
  /** Those known to be real folders, not links, and whether this run made them. */
  readonly #made = new Map<string, boolean>();
  readonly #unfinished = new Map<string, Entry>();

  constructor(destination: string) {
    this.#root = resolve(destination);
    try {
      this.#made.set('', mkdirSync(diskPath(this.#root), { recursive: true }) !== undefined);
    } catch (error) {
      throw toCrushError(error, `make the folder "${destination}"`, destination);
    }
  }

  absolute(path: string): string {
    return `${this.#root}/${path}`;
  }

  onDisk(path: string): string | Buffer {
    return diskPath(this.absolute(path));
  }

  /** Makes the folder and those above it where they are missing, and never passes through a link. */
  ensure(path: string, mode = 0o777): void {
    const missing: string[] = [];
    for (let folder = path; !this.#made.has(folder); folder = parentOf(folder)) missing.push(folder);
    for (const folder of missing.reverse()) {
      const found = lstatSync(this.onDisk(folder), { throwIfNoEntry: false });
      if (!found) mkdirSync(this.onDisk(folder), folder === path ? mode | 0o700 : 0o777);
      else if (found.isSymbolicLink()) throw unsafe(`its path leads through the link "${folder}"`);
      else if (!found.isDirectory()) throw new CrushError('IO', `not extracted: "${folder}" is not a folder`);
      this.#made.set(folder, !found);
    }
  }

  /** Its mode and time wait for `finish`, because what belongs in it may come at any time. */
  add(entry: Entry, keepExisting: boolean): void {
    const { path, mode } = entry;
    this.ensure(path, mode);
    if (!this.#made.get(path)) {
      if (keepExisting || path === '') return;
      const found = lstatSync(this.onDisk(path));
      // An earlier extraction may have left it read-only.
      if (mode !== undefined && ~found.mode & 0o700) chmodSync(this.onDisk(path), found.mode | 0o700);
    }
    this.#unfinished.set(path, entry);
  }

  /** The deepest go first, while those above can still be entered. */
  finish(setAttributes: SetAttributes): void {
    const entries = [...this.#unfinished.values()].sort((a, b) => b.path.length - a.path.length);
    for (const entry of entries) setAttributes(this.onDisk(entry.path), entry);
  }
}
