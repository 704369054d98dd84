import { ByteWriter } from '../../src/base/bytes.ts';
import { decodeLegacy } from '../../src/base/code-pages.ts';
import { type Entry, type EntryType, secondsToNs } from '../../src/base/entry.ts';
import { nameFromBytes, nameToBytes } from '../../src/base/names.ts';
import { beforeNul, permissions, unixTime } from '../lzh-family/fields.ts';
import { type Header, HOSTS, KINDS, MODE_TYPES, type Packing, SEPARATOR } from './header.ts';

const SLASH = 0x2f;
const UNDERSCORE = 0x5f;
const NOBODY = 65534;
const READ_ONLY = 0x01;

const SPECIAL_TYPES = new Map<number, EntryType>(
  (['fifo', 'char-device', 'block-device', 'symlink'] as const).map((type) => [MODE_TYPES[type], type]),
);

/** HA has no hard links, and its device numbers mean something only on the machine that wrote them. */
export function canStore({ type }: Entry): boolean {
  return type !== 'hardlink' && !type.endsWith('device');
}

export function headerFor(entry: Entry, packing: Packing): Header {
  const path = nameToBytes(entry.path);
  const nameStart = path.lastIndexOf(SLASH) + 1;
  for (let at = 0; at < path.length; at++) {
    if (path[at] === SEPARATOR) path[at] = UNDERSCORE;
    else if (path[at] === SLASH) path[at] = SEPARATOR;
  }
  const typeBits = entry.type === 'file' || entry.type === 'hardlink' ? 0 : MODE_TYPES[entry.type];
  const mode = (typeBits << 12) | permissions(entry);
  const id = (number = 0): number => (number > 0xffff ? NOBODY : number);
  return {
    ...packing,
    seconds: unixTime(entry),
    folder: path.subarray(0, nameStart),
    name: path.subarray(nameStart),
    host: new ByteWriter(7).u8(HOSTS.unix).u16(mode).u16(id(entry.uid)).u16(id(entry.gid)).finish(),
  };
}

/** `data` is that of a special file. Undefined for a socket, or a special file of an unknown host. */
export function entryOf(header: Header, data: Buffer, encoding: string | undefined): Entry | undefined {
  const { kind, host } = header;
  const unixMode = host[0] === HOSTS.unix && host.length >= 7 ? host.readUInt16LE(1) : undefined;
  const special = SPECIAL_TYPES.get((unixMode ?? 0) >> 12);
  const type = kind === KINDS.special ? special : kind === KINDS.folder ? 'folder' : 'file';
  if (!type) return undefined;
  const decode = (bytes: Buffer): string =>
    unixMode !== undefined && !encoding ? nameFromBytes(bytes) : decodeLegacy(bytes, encoding);
  const entry: Entry = {
    path: decode(joinedPath(header)),
    type,
    size: type === 'file' ? header.size : 0,
    mtimeNs: secondsToNs(header.seconds),
  };
  if (unixMode !== undefined) {
    Object.assign(entry, { mode: unixMode & 0o7777, uid: host.readUInt16LE(3), gid: host.readUInt16LE(5) });
  } else if (host[0] === HOSTS.dos && host.length >= 2) {
    entry.dosAttributes = host[1]!;
    if (type === 'file' && host[1]! & READ_ONLY) entry.mode = 0o444;
  }
  if (type === 'symlink') entry.target = decode(beforeNul(data));
  if (type === 'char-device' || type === 'block-device') entry.device = deviceOf(data);
  return entry;
}

function joinedPath({ folder, name }: Header): Buffer {
  const isClosed = folder.length === 0 || folder.at(-1) === SEPARATOR;
  const path = Buffer.concat(isClosed ? [folder, name] : [folder, Buffer.of(SEPARATOR), name]);
  for (let at = path.indexOf(SEPARATOR); at >= 0; at = path.indexOf(SEPARATOR, at)) path[at] = SLASH;
  return path;
}

/** The number is in the writing machine's own form; this is that of little-endian Linux. */
function deviceOf(data: Buffer): Entry['device'] {
  const number = Buffer.concat([data], 4).readUInt32LE();
  return { major: (number >>> 8) & 0xfff, minor: (number & 0xff) | ((number >>> 20) << 8) };
}
