import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { nameFromBytes, nameToBytes } from '../../base/names.ts';
import { FieldsWriter, readFields, readNames, writeNames } from './fields.ts';

/** What a stream says of itself, in its first frame and again in its last. */
export interface Summary {
  id: Buffer;
  /** Seconds since 1970. */
  created: number;
  /** About how much disk the files need; holes are not counted. */
  diskBytes: number;
  comment?: string | undefined;
  /** What an incremental backup records besides its files; opaque to the stream. */
  increment?: Buffer | undefined;
}

/** A line of the table that ends a stream. */
export interface BlockRecord {
  number: number;
  /** A second copy of the block's paths, from `encodeRoster`, to name the files if its directory is lost. */
  roster: Buffer;
}

const FIELD = { id: 1, created: 2, diskBytes: 3, comment: 4, blocks: 5, increment: 64 } as const;

export const ID_BYTES = 16;

export function encodeSummary(summary: Summary, blocks: BlockRecord[] = []): Buffer {
  const fields = new FieldsWriter();
  fields.field(FIELD.id).bytes(summary.id);
  fields.field(FIELD.created).varint(summary.created);
  fields.field(FIELD.diskBytes).varint(summary.diskBytes);
  fields.field(FIELD.comment).bytes(nameToBytes(summary.comment ?? ''));
  for (const { number, roster } of blocks) fields.field(FIELD.blocks).varint(number).counted(roster);
  if (summary.increment) fields.field(FIELD.increment).bytes(summary.increment);
  return fields.finish();
}

export function decodeSummary(bytes: Buffer): { summary: Summary; blocks: BlockRecord[] } {
  const fields = readFields(bytes, FIELD, "the stream's summary");
  const whole = (reader: ByteReader): Buffer | undefined =>
    reader.remaining > 0 ? reader.bytes(reader.remaining) : undefined;
  const comment = whole(fields.comment);
  checkLimit(comment?.length ?? 0, LIMITS.commentBytes, 'the length of the comment');
  const summary: Summary = {
    id: fields.id.bytes(ID_BYTES),
    created: fields.created.varint(),
    diskBytes: fields.diskBytes.varint(),
    comment: comment && nameFromBytes(comment),
    increment: whole(fields.increment),
  };
  const blocks: BlockRecord[] = [];
  while (fields.blocks.remaining > 0) {
    const count = blocks.push({ number: fields.blocks.varint(), roster: fields.blocks.counted() });
    checkLimit(count, LIMITS.entries, 'the number of blocks');
  }
  return { summary, blocks };
}

export function encodeRoster(paths: string[]): Buffer {
  const writer = new ByteWriter();
  writeNames(writer, paths);
  return writer.finish();
}

export function decodeRoster(roster: Buffer): string[] {
  return readNames(new ByteReader(roster, 'the table of blocks'));
}
