import type { Entry } from '../../base/entry.ts';
import { newerFormat } from '../../base/errors.ts';
import { FieldsWriter, readFields } from '../cru/fields.ts';
import { ID_BYTES } from '../cru/summary.ts';
import {
  type Mark,
  readEntry,
  readList,
  readMarks,
  readState,
  readText,
  writeList,
  writeMarks,
  writeState,
  writeText,
} from './marks.ts';

/** A folder that moved, with all that was in it. */
export interface Rename {
  path: string;
  to: string;
}

/** A path that looks different once the archive has been applied. */
export interface Change {
  path: string;
  before: Entry | undefined;
  after: Entry | undefined;
}

/** What an archive made with a snapshot records besides its files. Paths are those from before it is applied. */
export interface Increment {
  /** The id of the first archive that was made with the snapshot. */
  series: Buffer;
  /** 0 for that first archive. */
  sequence: number;
  deletions: Entry[];
  renames: Rename[];
  /** A sample of what earlier archives left, and one of what this one changes: they place a tree in the series. */
  trail: Mark[];
  changes: Change[];
}

const VERSION = 1;
const FIELD = { version: 1, series: 2, sequence: 3, deletions: 4, renames: 5, trail: 6, changes: 7 } as const;

export function encodeIncrement(increment: Increment): Buffer {
  const fields = new FieldsWriter();
  fields.field(FIELD.version).varint(VERSION);
  fields.field(FIELD.series).bytes(increment.series);
  fields.field(FIELD.sequence).varint(increment.sequence);
  writeList(fields.field(FIELD.deletions), increment.deletions, writeState);
  writeList(fields.field(FIELD.renames), increment.renames, (writer, { to }) => writeText(writer, to));
  writeMarks(fields.field(FIELD.trail), increment.trail);
  writeList(fields.field(FIELD.changes), increment.changes, (writer, { before, after }) => {
    writeState(writer, before);
    writeState(writer, after);
  });
  return fields.finish();
}

export function decodeIncrement(bytes: Buffer): Increment {
  const fields = readFields(bytes, FIELD, 'the record of an incremental backup');
  const version = fields.version.varint();
  if (version !== VERSION) throw newerFormat(`version ${version} of incremental backups`);
  return {
    series: fields.series.bytes(ID_BYTES),
    sequence: fields.sequence.varint(),
    deletions: readList(fields.deletions, readEntry),
    renames: readList(fields.renames, (reader, path) => ({ path, to: readText(reader) })),
    trail: readMarks(fields.trail),
    changes: readList(fields.changes, (reader, path) => ({
      path,
      before: readState(reader, path),
      after: readState(reader, path),
    })),
  };
}

/** An archive's place in its series, and what it records, as results give it. */
export interface IncrementSummary {
  series: string;
  /** 0 for the full backup. */
  sequence: number;
  deletions: number;
  renames: number;
}

export function summaryOfIncrement({ series, sequence, deletions, renames }: Increment): IncrementSummary {
  return { series: series.toString('hex'), sequence, deletions: deletions.length, renames: renames.length };
}
