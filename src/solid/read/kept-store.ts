import { closeSync, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readFully, writeFully } from '../../base/descriptors.ts';
import { toCrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import { WORK_PREFIX } from '../../base/work-folder.ts';

const IN_MEMORY = 32 * MiB;

/** The contents that later spans repeat. Past a few, they wait in a work file, so that memory stays bounded. */
export class KeptStore {
  readonly #blocks = new Map<number, (Buffer | { position: number; length: number } | undefined)[]>();
  readonly #folder: string;
  #inMemory = 0;
  #onDisk = 0;
  #descriptor: number | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  has(block: number): boolean {
    return this.#blocks.has(block);
  }

  /** By slot; undefined for one that is damaged. */
  keep(block: number, contents: (Buffer | undefined)[]): void {
    try {
      this.#blocks.set(
        block,
        contents.map((bytes) => bytes && this.#put(bytes)),
      );
    } catch (error) {
      throw toCrushError(error, `write a work file in "${this.#folder}"`);
    }
  }

  /** Undefined if it is lost. */
  read(block: number, slot: number, offset: number, length: number): Buffer | undefined {
    const kept = this.#blocks.get(block)?.[slot];
    if (!kept || offset + length > kept.length) return undefined;
    if (Buffer.isBuffer(kept)) return kept.subarray(offset, offset + length);
    const bytes = Buffer.alloc(length);
    readFully(this.#descriptor!, bytes, kept.position + offset);
    return bytes;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#blocks.clear();
  }

  #put(bytes: Buffer): Buffer | { position: number; length: number } {
    const { length } = bytes;
    if (this.#inMemory + length <= IN_MEMORY) {
      this.#inMemory += length;
      return Buffer.from(bytes);
    }
    if (this.#descriptor === undefined) {
      const path = join(this.#folder, WORK_PREFIX + crypto.randomUUID());
      this.#descriptor = openSync(path, 'wx+', 0o600);
      // Without a name it goes when the process does, however that ends.
      unlinkSync(path);
    }
    writeFully(this.#descriptor, bytes, this.#onDisk);
    this.#onDisk += length;
    return { position: this.#onDisk - length, length };
  }
}
