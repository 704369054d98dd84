import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { type ByteReader, ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { damaged, newerFormat } from '../../base/errors.ts';
import { GiB } from '../../base/limits.ts';
import { FieldsWriter, readFields } from '../cru/fields.ts';
import { ID_BYTES } from '../cru/summary.ts';
import {
  type Mark,
  readEntry,
  readList,
  readMarks,
  readText,
  readTime,
  writeList,
  writeMarks,
  writeState,
  writeText,
  writeTime,
} from './marks.ts';

/** An entry as it was last stored. A hard link is a `file` like its target. */
export interface KnownEntry extends SourceEntry {
  /** Its stamp does not prove that the stored copy is good, so it is to be stored again. */
  unsettled: boolean;
}

/** What the archives of a series hold between them. */
export interface Snapshot {
  series: Buffer;
  /** Of the last archive. */
  sequence: number;
  /** In path order. */
  entries: KnownEntry[];
  /** For the next archive; see `Increment`. The newest come first. */
  trail: Mark[];
}

const MAGIC = 'CRUSH snapshot ';
const HEAD = Buffer.from(`${MAGIC}1\n`);
const FIELD = { series: 1, sequence: 2, entries: 3, trail: 4 } as const;
const [UNSETTLED, ENDS_IN_PATH] = [1, 2];

export function isSnapshot(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, MAGIC.length) === MAGIC;
}

export function encodeSnapshot({ series, sequence, entries, trail }: Snapshot): Buffer {
  const fields = new FieldsWriter();
  fields.field(FIELD.series).bytes(series);
  fields.field(FIELD.sequence).varint(sequence);
  writeList(fields.field(FIELD.entries), entries, writeKnown);
  writeMarks(fields.field(FIELD.trail), trail);
  const packed = deflateRawSync(fields.finish(), { level: 1 });
  return new ByteWriter().bytes(HEAD).u32(crc32(packed)).bytes(packed).finish();
}

export function decodeSnapshot(bytes: Buffer): Snapshot {
  if (/^[2-9]\n/.test(bytes.toString('latin1', MAGIC.length, HEAD.length))) throw newerFormat('a later snapshot');
  const packed = bytes.subarray(HEAD.length + 4);
  const whole = packed.length > 0 && HEAD.equals(bytes.subarray(0, HEAD.length));
  if (!whole || crc32(packed) !== bytes.readUInt32LE(HEAD.length)) throw damaged('it does not match its checksum');
  const fields = readFields(inflateRawSync(packed, { maxOutputLength: 2 * GiB }), FIELD, 'the snapshot');
  return {
    series: fields.series.bytes(ID_BYTES),
    sequence: fields.sequence.varint(),
    entries: readList(fields.entries, readKnown),
    trail: readMarks(fields.trail),
  };
}

function writeKnown(writer: ByteWriter, entry: KnownEntry): void {
  const { path, source, stamp } = entry;
  const endsInPath = source.endsWith(path);
  writeState(writer, entry);
  writer.u8((entry.unsettled ? UNSETTLED : 0) | (endsInPath ? ENDS_IN_PATH : 0));
  writeText(writer, endsInPath ? source.slice(0, -path.length) : source);
  writer.varint(entry.uid ?? 0).varint(entry.gid ?? 0);
  writer.varint(stamp.size);
  writeTime(writer, stamp.mtimeNs);
  writeTime(writer, stamp.ctimeNs);
  const inode = BigInt.asUintN(64, stamp.inode);
  writer.varint(Number(inode & 0xffffffffn)).varint(Number(inode >> 32n));
}

function readKnown(reader: ByteReader, path: string): KnownEntry {
  const entry = readEntry(reader, path);
  const flags = reader.u8();
  return Object.assign(entry, {
    unsettled: (flags & UNSETTLED) !== 0,
    source: readText(reader) + (flags & ENDS_IN_PATH ? path : ''),
    uid: reader.varint(),
    gid: reader.varint(),
    stamp: {
      size: reader.varint(),
      mtimeNs: readTime(reader),
      ctimeNs: readTime(reader),
      inode: BigInt(reader.varint()) | (BigInt(reader.varint()) << 32n),
    },
  });
}
