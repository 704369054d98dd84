import { type Entry, type EntryType, secondsToNs } from '../../base/entry.ts';
import { damaged } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { nameFromBytes } from '../../base/names.ts';
import { FIELD, type Field, numberField, TYPE_FLAGS, textField, untilNul } from './header.ts';
import { type PaxRecords, paxNumber, paxTimeNs, paxValue } from './pax.ts';

const TYPES = new Map(Object.entries(TYPE_FLAGS).map(([type, flag]) => [flag, type as EntryType]));
// The folders of GNU's incremental archives.
TYPES.set('D', 'folder');

export function typeFlag(header: Buffer): string {
  return String.fromCharCode(header[FIELD.type[0]] || 0x30);
}

/** The entry that a header describes, but for its size. Like POSIX, it takes an unknown type for a file. */
export function decodeEntry(header: Buffer, pax: PaxRecords): Entry {
  const text = (keyword: string, fallback: Buffer): string => decodeName(paxValue(pax, keyword) ?? fallback);
  const number = (keyword: string, field: Field): number => paxNumber(pax, keyword) ?? strictNumber(header, field);
  const stored = text('GNU.sparse.name', paxValue(pax, 'path') ?? headerPath(header));
  const flagged = TYPES.get(typeFlag(header)) ?? 'file';
  // v7 has no type for folders.
  const type = flagged === 'file' && stored.endsWith('/') ? 'folder' : flagged;
  const hasNames = header.toString('latin1', FIELD.magic[0], FIELD.magic[0] + 5) === 'ustar';
  const name = (keyword: 'uname' | 'gname'): string | undefined =>
    text(keyword, hasNames ? textField(header, FIELD[keyword]) : Buffer.alloc(0)) || undefined;
  const entry: Entry = {
    path: withoutClosingSlashes(stored),
    type,
    size: 0,
    mtimeNs: paxTimeNs(pax) ?? secondsToNs(strictNumber(header, FIELD.mtime)),
    mode: strictNumber(header, FIELD.mode) & 0o7777,
    uid: number('uid', FIELD.uid),
    gid: number('gid', FIELD.gid),
    owner: name('uname'),
    group: name('gname'),
  };
  if (type === 'symlink' || type === 'hardlink') entry.target = text('linkpath', textField(header, FIELD.linkpath));
  if (type === 'char-device' || type === 'block-device') {
    entry.device = {
      major: number('SCHILY.devmajor', FIELD.devmajor),
      minor: number('SCHILY.devminor', FIELD.devminor),
    };
  }
  return entry;
}

/** How many bytes of data follow the header. */
export function storedSize(header: Buffer, pax?: PaxRecords): number {
  const flag = typeFlag(header);
  const declared = pax && paxNumber(pax, 'size');
  // Some tars give links and folders a size although no data follows; only pax lets a hard link carry data.
  if (flag >= '1' && flag <= '6') return flag === '1' ? (declared ?? 0) : 0;
  const size = declared ?? strictNumber(header, FIELD.size);
  if (size < 0) throw damaged('a tar header has a negative size');
  return size;
}

/** GNU headers, whose magic ends in a space, keep other things where ustar has its prefix. */
function headerPath(header: Buffer): Buffer {
  const name = textField(header, FIELD.name);
  if (header[FIELD.prefix[0]] === 0 || textField(header, FIELD.magic).toString('latin1') !== 'ustar') return name;
  return Buffer.concat([textField(header, FIELD.prefix), Buffer.from('/'), name]);
}

function decodeName(bytes: Buffer): string {
  const name = untilNul(bytes);
  checkLimit(name.length, LIMITS.nameBytes, 'the length of a name');
  return nameFromBytes(name);
}

function withoutClosingSlashes(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/') end--;
  return path.slice(0, end) || '.';
}

function strictNumber(header: Buffer, field: Field): number {
  const value = numberField(header, field);
  if (Number.isNaN(value)) throw damaged('a tar header has a malformed number');
  return value;
}
