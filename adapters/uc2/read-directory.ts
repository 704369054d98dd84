import { ByteReader } from '../../src/base/bytes.ts';
import { decodeLegacy } from '../../src/base/code-pages.ts';
import { fromDosTime } from '../../src/base/dos-time.ts';
import type { Entry } from '../../src/base/entry.ts';
import { damaged } from '../../src/base/errors.ts';
import { checkLimit, LIMITS } from '../../src/base/limits.ts';
import { beforeNul } from '../lzh-family/fields.ts';
import { CRC_TAG, LABEL_BYTES, LONG_NAME_TAG, RECORDS, type Stream } from './layout.ts';
import { CODE_PAGE } from './names.ts';

export interface Listed {
  entry: Entry;
  /** Undefined for a folder. */
  stream: Stream | undefined;
}

export interface Directory {
  listed: Listed[];
  masters: Map<number, Stream>;
}

const READ_ONLY = 0x01;
const VOLUME_BYTES = 4;
const MASTER_STATISTICS_BYTES = 12;

/** Of the revisions of a file, only the current one is listed. */
export function decodeDirectory(bytes: Buffer, encoding: string | undefined): Directory {
  const reader = new ByteReader(bytes, 'the directory');
  const decode = (name: Buffer): string => decodeLegacy(name, encoding, CODE_PAGE);
  const prefixes = new Map([[0, '']]);
  const listed = new Map<string, Listed>();
  const masters = new Map<number, Stream>();
  for (let kind = reader.u8(); kind !== RECORDS.end; kind = reader.u8()) {
    if (kind === RECORDS.master) {
      const number = reader.u32();
      reader.bytes(MASTER_STATISTICS_BYTES);
      masters.set(number, readStream(reader, reader.u16()));
      continue;
    }
    if (kind !== RECORDS.folder && kind !== RECORDS.file) throw damaged('its directory has an unknown record');
    const { parent, dosAttributes, stamp, shortName, hasTags } = readCommonFields(reader);
    const stream = kind === RECORDS.file ? readStream(reader, reader.u32()) : undefined;
    const number = stream ? undefined : reader.u32();
    const { longName, crc } = readTags(reader, hasTags);
    const name = longName ?? withDot(shortName);
    const prefix = prefixes.get(parent);
    if (prefix === undefined || name.length === 0) throw damaged('its directory has an entry with no name or folder');
    checkLimit(prefix.length + name.length, LIMITS.nameBytes, 'the length of a path');
    const path = prefix + decode(name);
    if (number) prefixes.set(number, `${path}/`);
    const entry: Entry = {
      path,
      type: stream ? 'file' : 'folder',
      size: stream?.size ?? 0,
      mtimeNs: stamp >>> 16 === 0 ? undefined : fromDosTime(stamp),
      mode: stream && dosAttributes & READ_ONLY ? 0o444 : undefined,
      dosAttributes,
    };
    // With the long name too, so that a writer's clash of short names loses no file.
    listed.set(`${kind} ${parent} ${shortName.toString('latin1')} ${name.toString('latin1')}`, {
      entry,
      stream: stream && { ...stream, crc },
    });
  }
  return { listed: [...listed.values()], masters };
}

interface CommonFields {
  parent: number;
  dosAttributes: number;
  stamp: number;
  shortName: Buffer;
  hasTags: boolean;
}

function readCommonFields(reader: ByteReader): CommonFields {
  return {
    parent: reader.u32(),
    dosAttributes: reader.u8(),
    stamp: reader.u32(),
    shortName: reader.bytes(11),
    hasTags: reader.u16() > 0xff,
  };
}

function readStream(reader: ByteReader, size: number): Stream {
  const fields = { checksum: reader.u16(), packedSize: reader.u32(), method: reader.u16(), dictionary: reader.u32() };
  reader.bytes(VOLUME_BYTES);
  return { size, ...fields, offset: reader.u32() };
}

function readTags(reader: ByteReader, hasTags: boolean): { longName?: Buffer; crc?: number } {
  const tags: { longName?: Buffer; crc?: number } = {};
  for (let more = hasTags; more; ) {
    const label = beforeNul(reader.bytes(LABEL_BYTES)).toString('latin1');
    const size = reader.u32();
    more = reader.u8() !== 0;
    const data = reader.bytes(size);
    if (label === LONG_NAME_TAG && data[0]) tags.longName = beforeNul(data);
    if (label === CRC_TAG && size === 4) tags.crc = data.readUInt32LE();
  }
  return tags;
}

function withDot(padded: Buffer): Buffer {
  const part = (start: number, end: number): string => padded.toString('latin1', start, end).replace(/ +$/, '');
  return Buffer.from(part(0, 8) + (part(8, 11) && `.${part(8, 11)}`), 'latin1');
}
