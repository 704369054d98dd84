import { isUtf8 } from 'node:buffer';
import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import type { Member } from '../../base/member.ts';
import {
  beyondUstar,
  fitsOctal,
  type HeaderValues,
  headerValues,
  type Keyword,
  NUMBER_KEYWORDS,
  nameStart,
  tarMisfit,
} from './fit.ts';
import { BLOCK, FIELD, type Field, headerSum, MARK, paddingAfter, type TarFormat, TYPE_FLAGS } from './header.ts';

export interface TarOptions {
  format: TarFormat;
  /** Signs the first header, for `isMarkedTar`. */
  marked?: boolean | undefined;
}

const ZEROS = Buffer.alloc(2 * BLOCK);

/** Times are written in whole seconds: a fraction would cost every member a pax header. */
export async function* writeTar(members: AsyncIterable<Member>, options: TarOptions): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  const hold = (bytes: Buffer): void => {
    held.push(bytes);
    heldBytes += bytes.length;
  };
  const release = (): Buffer => {
    const chunk = held.length === 1 ? (held[0] as Buffer) : Buffer.concat(held, heldBytes);
    held = [];
    heldBytes = 0;
    return chunk;
  };
  let markNext = options.marked;
  for await (const member of members) {
    const { entry } = member;
    const headers = encodeHeaders(entry, options.format);
    if (markNext) mark(headers[0] as Buffer);
    markNext = false;
    headers.forEach(hold);
    if (entry.type === 'file') {
      let size = 0;
      for await (const chunk of member.content()) {
        size += chunk.length;
        hold(chunk);
        if (heldBytes >= MiB) yield release();
      }
      if (size !== entry.size) throw changedSize(entry);
      hold(padding(size));
    }
    if (heldBytes >= MiB) yield release();
  }
  hold(ZEROS);
  yield release();
}

function changedSize({ path }: Entry): CrushError {
  return new CrushError('SOURCE_CHANGED', `"${path}" changed size while it was read`, { hint: 'run it again', path });
}

function padding(size: number): Buffer {
  return ZEROS.subarray(0, paddingAfter(size));
}

function encodeHeaders(entry: Entry, format: TarFormat): Buffer[] {
  const why = tarMisfit(entry, format);
  if (why) {
    throw new CrushError('DOES_NOT_FIT', `"${entry.path}" does not fit the ${format} format: ${why}`, {
      hint: 'use --tar-format pax',
      path: entry.path,
    });
  }
  const values = headerValues(entry);
  const mode = entry.mode ?? (entry.type === 'folder' ? 0o755 : entry.type === 'symlink' ? 0o777 : 0o644);
  const extensions = format === 'gnu' ? longNames(values) : paxHeader(values);
  return [...extensions, encodeHeader(values, TYPE_FLAGS[entry.type], mode, format)];
}

function longNames({ path, linkpath }: HeaderValues): Buffer[] {
  const ifLong = (flag: string, text: Buffer): Buffer[] =>
    text.length > FIELD.name[1] ? extension('././@LongLink', flag, Buffer.concat([text, Buffer.of(0)]), 'gnu') : [];
  return [...ifLong('K', linkpath), ...ifLong('L', path)];
}

function paxHeader(values: HeaderValues): Buffer[] {
  // pax has no keywords for device numbers; they stay in the header, in base 256.
  const keywords = beyondUstar(values).filter((keyword) => !keyword.startsWith('dev'));
  if (keywords.length === 0) return [];
  const text = (keyword: Keyword): Buffer => {
    const value = values[keyword];
    return typeof value === 'number' ? Buffer.from(String(value)) : value;
  };
  const records = keywords.map((keyword) => paxRecord(keyword, text(keyword)));
  if (!keywords.every((keyword) => isUtf8(text(keyword)))) {
    records.unshift(paxRecord('hdrcharset', Buffer.from('BINARY')));
  }
  return extension('PaxHeader', 'x', Buffer.concat(records), 'pax');
}

/** A record's length counts its own digits. */
function paxRecord(keyword: string, value: Buffer): Buffer {
  const rest = keyword.length + value.length + 3;
  const length = rest + String(rest + String(rest).length).length;
  return Buffer.concat([Buffer.from(`${length} ${keyword}=`), value, Buffer.from('\n')]);
}

function extension(path: string, flag: string, data: Buffer, format: TarFormat): Buffer[] {
  const values = headerValues({ path, type: 'file', size: data.length });
  return [encodeHeader(values, flag, 0o644, format), data, padding(data.length)];
}

/** Text too long for its field is cut short, as an extension before the header has it whole. */
function encodeHeader(values: HeaderValues, flag: string, mode: number, format: TarFormat): Buffer {
  const header = Buffer.allocUnsafe(BLOCK).fill(0);
  const putText = ([offset, length]: Field, text: Buffer): void => header.set(text.subarray(0, length), offset);
  const start = format === 'gnu' ? 0 : (nameStart(values.path) ?? 0);
  putText(FIELD.name, values.path.subarray(start));
  if (start > 0) putText(FIELD.prefix, values.path.subarray(0, start - 1));
  putText(FIELD.linkpath, values.linkpath);
  // A name cut short could be somebody else's.
  if (values.uname.length < FIELD.uname[1]) putText(FIELD.uname, values.uname);
  if (values.gname.length < FIELD.gname[1]) putText(FIELD.gname, values.gname);
  putNumber(header, FIELD.mode, mode);
  for (const keyword of NUMBER_KEYWORDS) {
    if (values[keyword] !== 0 || !keyword.startsWith('dev')) putNumber(header, FIELD[keyword], values[keyword]);
  }
  header.write(flag, FIELD.type[0], 'latin1');
  header.write(format === 'gnu' ? 'ustar  \0' : 'ustar\x0000', FIELD.magic[0], 'latin1');
  return seal(header);
}

function putNumber(header: Buffer, field: Field, value: number): void {
  const [offset, length] = field;
  if (fitsOctal(value, field)) {
    header.write(value.toString(8).padStart(length - 1, '0'), offset, 'latin1');
    return;
  }
  const bits = BigInt.asUintN(length * 8, BigInt(value)) | (1n << BigInt(length * 8 - 1));
  header.write(bits.toString(16), offset, 'hex');
}

function mark(header: Buffer): void {
  header.write(MARK, FIELD.mark[0], 'latin1');
  seal(header);
}

function seal(header: Buffer): Buffer {
  header.write(`${headerSum(header).toString(8).padStart(6, '0')}\0 `, FIELD.checksum[0], 'latin1');
  return header;
}
