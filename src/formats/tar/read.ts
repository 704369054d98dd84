import { CrushError, damaged, truncated } from '../../base/errors.ts';
import { type Input, readExactly, readRange } from '../../base/input.ts';
import { checkLimit, MiB } from '../../base/limits.ts';
import type { Member, OpenArchive } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { decodeEntry, storedSize, typeFlag } from './entry.ts';
import { BLOCK, isHeader, isZero, paddingAfter } from './header.ts';
import { addPaxRecords, type PaxRecords } from './pax.ts';
import { type Extent, readGnuSparse, readPaxSparse, sparseContent } from './sparse.ts';

export interface ReadTarOptions {
  /** Reads on past end markers, into archives that were joined. */
  ignoreZeros?: boolean | undefined;
  warn: Run['warn'];
}

const EXTENSION_BYTES = 64 * MiB;
/** pax's local and global headers, Solaris's spelling of the first, and GNU's long path and link. */
const EXTENSIONS = 'xgXLK';
/** GNU's volume labels and lists of renames, and Solaris's access lists. */
const NOT_MEMBERS = 'VNA';
const JOINED_HINT = 'if several archives were joined, pass --ignore-zeros';

/** Reads only forwards, and a pipe to its very end, so that a decompressor behind it reaches its checksum. */
export function readTar(input: Input, options: ReadTarOptions): OpenArchive {
  return { members: () => new TarReader(input, options).members() };
}

class TarReader {
  readonly #input: Input;
  readonly #options: ReadTarOptions;
  readonly #globals: PaxRecords = new Map();
  #position = 0;
  #notedAttributes = false;

  constructor(input: Input, options: ReadTarOptions) {
    this.#input = input;
    this.#options = options;
  }

  async *members(): AsyncGenerator<Member> {
    let locals: PaxRecords | undefined;
    for (let header = await this.#nextHeader(); header; header = await this.#nextHeader()) {
      const flag = typeFlag(header);
      if (EXTENSIONS.includes(flag)) {
        if (flag !== 'g') locals ??= new Map();
        await this.#readExtension(header, flag !== 'g' && locals ? locals : this.#globals);
        continue;
      }
      const pax = locals ? new Map([...this.#globals, ...locals]) : this.#globals;
      locals = undefined;
      const { member, data } = await this.#readMember(header, pax);
      if (flag === 'A') this.#noteAttributes();
      if (!NOT_MEMBERS.includes(flag)) yield member;
      await this.#skip(data, `in "${member.entry.path}"`);
    }
    if (locals) throw truncated('after an extended header');
  }

  async #nextHeader(): Promise<Buffer | undefined> {
    for (const start = this.#position; ; this.#position += BLOCK) {
      const block = await this.#input.read(this.#position, BLOCK);
      if (isHeader(block)) {
        this.#position += BLOCK;
        return block;
      }
      if (!isZero(block)) {
        if (block.length < BLOCK) throw truncated('in a tar header');
        throw damaged(`the tar header at byte ${this.#position} has a wrong checksum`);
      }
      if (block.length < BLOCK) return this.#position === start && block.length === 0 ? this.#noEndMarker() : undefined;
      if (!this.#options.ignoreZeros) break;
    }
    await this.#readPastEnd();
    return undefined;
  }

  /** Some writers leave the marker out, so this is no failure. */
  #noEndMarker(): undefined {
    const message = 'the tar archive has no end marker, so it may be cut off';
    this.#options.warn({ level: 'notice', code: 'no-end-marker', message });
  }

  async #readPastEnd(): Promise<void> {
    // GNU tar stops here with a warning, which hides the loss of every later member.
    if (!isZero(await this.#input.read(this.#position + BLOCK, BLOCK))) {
      const message = `the tar archive goes on after a lone zero block at byte ${this.#position}`;
      throw new CrushError('DAMAGED', message, { hint: JOINED_HINT });
    }
    let allZero = true;
    for await (const chunk of readRange(this.#input, this.#position + BLOCK)) {
      allZero &&= isZero(chunk);
      if (!allZero && this.#input.size !== undefined) break;
    }
    const message = 'data after the end of the tar archive was ignored';
    if (!allZero) this.#options.warn({ level: 'notice', code: 'trailing-data', message, hint: JOINED_HINT });
  }

  async #readExtension(header: Buffer, records: PaxRecords): Promise<void> {
    const length = storedSize(header);
    checkLimit(length, EXTENSION_BYTES, 'the size of an extended tar header');
    const padded = length + paddingAfter(length);
    const data = (await readExactly(this.#input, this.#position, padded, 'in a tar header')).subarray(0, length);
    this.#position += padded;
    const flag = typeFlag(header);
    if (flag === 'L' || flag === 'K') records.set(flag === 'L' ? 'path' : 'linkpath', data);
    else if (addPaxRecords(records, data).hadAttributes) this.#noteAttributes();
  }

  #noteAttributes(): void {
    if (this.#notedAttributes) return;
    this.#notedAttributes = true;
    this.#options.warn({
      level: 'notice',
      code: 'extended-attributes',
      message: 'the extended attributes and access lists in the tar archive are ignored',
      hint: 'tar --xattrs --acls restores them',
    });
  }

  async #readMember(header: Buffer, pax: PaxRecords): Promise<{ member: Member; data: Extent }> {
    const input = this.#input;
    const entry = decodeEntry(header, pax);
    const flag = typeFlag(header);
    const data = { start: this.#position, length: storedSize(header, pax) };
    if (entry.type !== 'file') return { member: { entry, content: () => [] }, data };
    const sparse = await (flag === 'S' ? readGnuSparse(input, header, data) : readPaxSparse(input, pax, data));
    entry.size = sparse?.size ?? data.length;
    if (!(entry.size >= 0)) throw damaged('a sparse file has a malformed size');
    const content = (): AsyncGenerator<Buffer> => {
      if (flag === 'M') throw continuedFile(entry.path);
      return sparse ? sparseContent(input, sparse) : readRange(input, data.start, data.length);
    };
    return { member: { entry, content }, data: sparse?.data ?? data };
  }

  /** Reads the last byte, because a member cut short would otherwise pass for a missing end marker. */
  async #skip({ start, length }: Extent, where: string): Promise<void> {
    this.#position = start + length + paddingAfter(length);
    if (!Number.isSafeInteger(this.#position)) throw truncated(where);
    if (length > 0) await readExactly(this.#input, this.#position - 1, 1, where);
  }
}

function continuedFile(path: string): CrushError {
  return new CrushError('UNSUPPORTED', `"${path}" begins in an earlier volume`, {
    hint: 'extract all the volumes with tar --multi-volume',
    path,
  });
}
