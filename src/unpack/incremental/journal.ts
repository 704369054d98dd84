import { existsSync, mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { CrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import { WORK_PREFIX } from '../../base/work-folder.ts';
import type { Increment } from '../../formats/incremental/increment.ts';
import { namesIn } from '../../select/disk.ts';
import { outOfSequence } from './sequence.ts';
import type { Tree } from './tree.ts';

const PREFIX = `${WORK_PREFIX}applying-`;
const CLEARED = 'cleared';

/**
 * A folder in the destination that exists only while an archive is partly applied. Folders wait in it between their
 * old name and their new, and it lets a second run go on where the first stopped.
 */
export class Journal {
  readonly #tree: Tree;
  readonly #name: string;

  constructor({ series, sequence }: Increment, tree: Tree) {
    this.#tree = tree;
    this.#name = `${PREFIX}${series.toString('hex')}-${sequence}`;
  }

  get isOpen(): boolean {
    return this.#tree.find(this.#name)?.isDirectory() === true;
  }

  /** Whether all that had to leave its old place has done so. */
  get isCleared(): boolean {
    return this.#tree.find(`${this.#name}/${CLEARED}`) !== undefined;
  }

  slot(rename: number): string {
    return `${this.#name}/${rename}`;
  }

  refuseOthers(): void {
    const [other] = this.#others();
    if (other === undefined) return;
    const sequence = other.slice(other.lastIndexOf('-') + 1);
    const name = sequence === '0' ? 'a full backup' : `number ${sequence}`;
    throw outOfSequence(`${name} was applied here only in part`, 'apply that one again');
  }

  open(): void {
    mkdirSync(diskPath(this.#tree.root), { recursive: true });
    for (const other of this.#others()) this.#remove(other);
    if (!this.isOpen) mkdirSync(this.#tree.onDisk(this.#name), 0o700);
  }

  markCleared(): void {
    writeFileSync(this.#tree.onDisk(`${this.#name}/${CLEARED}`), '', { flag: 'wx' });
  }

  close(): void {
    this.#remove(this.#name);
  }

  #others(): string[] {
    const names = existsSync(diskPath(this.#tree.root)) ? namesIn(this.#tree.root) : [];
    return names.filter(
      (name) => name.startsWith(PREFIX) && name !== this.#name && this.#tree.find(name)?.isDirectory(),
    );
  }

  #remove(name: string): void {
    if (namesIn(`${this.#tree.root}/${name}`).some((held) => held !== CLEARED)) {
      throw new CrushError('OUT_OF_SEQUENCE', `"${name}" holds folders that were being renamed`, {
        hint: 'apply the interrupted archive again, or move them out of it',
        path: name,
      });
    }
    rmSync(this.#tree.onDisk(`${name}/${CLEARED}`), { force: true });
    rmdirSync(this.#tree.onDisk(name));
  }
}
