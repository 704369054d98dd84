import { existsSync, mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { CrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import { WORK_PREFIX } from '../../base/work-folder.ts';
import type { Increment } from '../../formats/incremental/increment.ts';
import { namesIn } from '../../select/disk.ts';
import { outOfSequence } from './sequence.ts';
import type { Tree } from './tree.ts';

const PREFIX = `${WORK_PREFIX}applying-`;
const CLEARED = '.cleared';

/**
 * A folder in the destination that exists only while an archive is partly applied. Folders wait in it between their
 * old name and their new. Its own name, which changes in one step, tells a second run where the first stopped.
 */
export class Journal {
  readonly #tree: Tree;
  readonly #stem: string;
  #isCleared: boolean;

  constructor({ series, sequence }: Increment, tree: Tree) {
    this.#tree = tree;
    this.#stem = `${PREFIX}${series.toString('hex')}-${sequence}`;
    this.#isCleared = this.#exists(this.#stem + CLEARED);
  }

  get #name(): string {
    return this.#isCleared ? this.#stem + CLEARED : this.#stem;
  }

  get isOpen(): boolean {
    return this.#exists(this.#name);
  }

  /** Whether all that had to leave its old place has done so. */
  get isCleared(): boolean {
    return this.#isCleared;
  }

  slot(rename: number): string {
    return `${this.#name}/${rename}`;
  }

  refuseOthers(): void {
    const [other] = this.#others();
    if (other === undefined) return;
    const sequence = Number.parseInt(other.slice(other.lastIndexOf('-') + 1), 10);
    const name = sequence === 0 ? 'a full backup' : `number ${sequence}`;
    throw outOfSequence(`${name} was applied here only in part`, 'apply that one again');
  }

  /** With `cleared`, there is nothing to clear. */
  open(cleared: boolean): void {
    mkdirSync(diskPath(this.#tree.root), { recursive: true });
    for (const other of this.#others()) this.#remove(other);
    if (this.isOpen) return;
    this.#isCleared = cleared;
    mkdirSync(this.#tree.onDisk(this.#name), 0o700);
  }

  markCleared(): void {
    renameSync(this.#tree.onDisk(this.#stem), this.#tree.onDisk(this.#stem + CLEARED));
    this.#isCleared = true;
  }

  close(): void {
    this.#remove(this.#name);
  }

  #exists(name: string): boolean {
    return this.#tree.find(name)?.isDirectory() === true;
  }

  #others(): string[] {
    const names = existsSync(diskPath(this.#tree.root)) ? namesIn(this.#tree.root) : [];
    return names.filter((name) => name.startsWith(PREFIX) && name !== this.#name && this.#exists(name));
  }

  #remove(name: string): void {
    if (namesIn(`${this.#tree.root}/${name}`).length > 0) {
      throw new CrushError('OUT_OF_SEQUENCE', `"${name}" holds folders that were being renamed`, {
        hint: 'apply the interrupted archive again, or move them out of it',
        path: name,
      });
    }
    rmdirSync(this.#tree.onDisk(name));
  }
}
