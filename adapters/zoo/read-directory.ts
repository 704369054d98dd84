import { ByteReader } from '../../src/base/bytes.ts';
import { decodeLegacy } from '../../src/base/code-pages.ts';
import { fromDosTime } from '../../src/base/dos-time.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError, damaged } from '../../src/base/errors.ts';
import { type Input, readExactly } from '../../src/base/input.ts';
import { checkLimit, LIMITS } from '../../src/base/limits.ts';
import { headerCrc16 } from '../../src/codecs/lzh/crc16.ts';
import { beforeNul, withoutFinalSlash } from '../lzh-family/fields.ts';
import type { PackedData } from '../lzh-family/read-member.ts';
import { beginsArchive, TAG } from './signature.ts';

export const ARCHIVE_HEADER_BYTES = 42;
export const ENTRY_BYTES = 56;
export const SHORT_NAME_BYTES = 13;
export const CRC_AT = 54;
/** The top two bits of the attributes, where the rest are Unix permissions. */
export const UNIX_ATTRIBUTES = 0x40;

const SHORT_NAME_AT = 38;
const OLD_ENTRY_BYTES = SHORT_NAME_AT + SHORT_NAME_BYTES;
/** The most that we read of a variable part: two names with their sizes, and eight bytes more. */
const VARIABLE_BYTES = 2 + 2 * 255 + 8;
const HAS_GENERATIONS = 0x80;
const WHERE = 'in its directory';

export interface DirectoryEntry extends PackedData {
  entry: Entry;
  method: number;
  commented: boolean;
  /** Defined where the archive may hold several versions of the file. */
  generation: number | undefined;
}

export async function readArchiveHeader(input: Input): Promise<{ first: number; comment: Buffer }> {
  if (!beginsArchive(await input.read(0, ARCHIVE_HEADER_BYTES))) {
    throw new CrushError('NOT_AN_ARCHIVE', 'this is not a ZOO archive', { hint: 'check the name' });
  }
  const header = await readExactly(input, 0, ARCHIVE_HEADER_BYTES, 'in its header');
  const first = header.readUInt32LE(24);
  if ((first + header.readUInt32LE(28)) % 2 ** 32 !== 0) throw damaged('its header contradicts itself');
  const size = first < ARCHIVE_HEADER_BYTES ? 0 : header.readUInt16LE(39);
  return { first, comment: size > 0 ? await input.read(header.readUInt32LE(35), size) : Buffer.alloc(0) };
}

/** The entries that have not been deleted. */
export async function* readDirectory(
  input: Input,
  first: number,
  encoding: string | undefined,
): AsyncGenerator<DirectoryEntry> {
  const seen = new Set<number>();
  for (let position = first; ; ) {
    if (seen.has(position)) throw damaged('its directory runs in a circle');
    checkLimit(seen.add(position).size, LIMITS.entries, 'the number of entries');
    const bytes = await readEntry(input, position);
    position = bytes.readUInt32LE(6);
    if (position === 0) return;
    if (bytes[30] !== 1) yield parseEntry(bytes, encoding);
  }
}

async function readEntry(input: Input, position: number): Promise<Buffer> {
  const start = await readExactly(input, position, OLD_ENTRY_BYTES, WHERE);
  if (start.readUInt32LE(0) !== TAG || start[4]! > 2) throw damaged('an entry is not where it should be');
  if (start[4]! < 2) return start;
  const variable = (await readExactly(input, position, ENTRY_BYTES, WHERE)).readUInt16LE(OLD_ENTRY_BYTES);
  const bytes = await readExactly(input, position, ENTRY_BYTES + variable, WHERE);
  if (headerCrc16(bytes, CRC_AT) !== bytes.readUInt16LE(CRC_AT)) throw damaged("an entry's checksum does not match");
  return bytes;
}

function parseEntry(bytes: Buffer, encoding: string | undefined): DirectoryEntry {
  // The variable part may stop after any field; the missing ones are zero.
  const variable = new ByteReader(Buffer.concat([bytes.subarray(ENTRY_BYTES)], VARIABLE_BYTES), 'an entry');
  const [nameBytes, folderBytes] = [variable.u8(), variable.u8()];
  const text = (field: Buffer): string => decodeLegacy(beforeNul(field), encoding);
  const name = text(variable.bytes(nameBytes)) || text(bytes.subarray(SHORT_NAME_AT, OLD_ENTRY_BYTES));
  const folder = text(variable.bytes(folderBytes));
  const [, mode, syntax, flags, number] = [
    variable.u16(),
    variable.u16(),
    variable.u8(),
    variable.u8(),
    variable.u16(),
  ];
  const size = bytes.readUInt32LE(20);
  return {
    entry: {
      path: folder === '' ? name : `${withoutFinalSlash(folder)}/${name}`,
      type: 'file',
      size,
      // The time zone is ignored, because zoo 2.11 writes 0 wherever it runs.
      mtimeNs: fromDosTime(bytes.readUInt16LE(14) * 0x10000 + bytes.readUInt16LE(16)),
      mode: (syntax & 0xc0) === UNIX_ATTRIBUTES ? mode & 0o7777 : undefined,
    },
    method: bytes[5]!,
    commented: bytes.readUInt16LE(36) > 0,
    generation: flags & HAS_GENERATIONS ? number : undefined,
    position: bytes.readUInt32LE(10),
    packedSize: bytes.readUInt32LE(24),
    size,
    crc: bytes.readUInt16LE(18),
  };
}
