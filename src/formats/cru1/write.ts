import { toDosTime } from '../../base/dos-time.ts';
import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import { type Member, rechunk } from '../../base/member.ts';
import { directoryChecksum, HEADER, HEADER_BYTES, READ_ONLY, RECORD, RECORD_BYTES } from './directory.ts';
import { cru1Misfits, dosBytes, folderOf } from './fit.ts';

export interface Cru1Options {
  comment?: string | undefined;
  /** Write DOS times as UTC. */
  utc: boolean;
}

const SIGNATURE = 'CRUSH v1.3\n\x1a';
const ARCHIVE = 0x20;

/** `entries` are the members' regular files, in their order: the header needs their sum before any data. */
export async function* writeCru1(
  members: AsyncIterable<Member>,
  entries: Entry[],
  options: Cru1Options,
): AsyncGenerator<Buffer> {
  const index = encodeCru1Index(entries, options);
  const dataEnd = entries.reduce((end, entry) => end + entry.size, HEADER_BYTES);
  index.writeUInt32LE(dataEnd, HEADER.directory);
  async function* pieces(): AsyncGenerator<Buffer> {
    yield index.subarray(0, HEADER_BYTES);
    yield* fileData(members, entries);
    yield index.subarray(HEADER_BYTES);
  }
  yield* rechunk(pieces(), MiB);
}

/** The `.CRI`: the stream without its data. */
export function encodeCru1Index(entries: Entry[], options: Cru1Options): Buffer {
  const [misfit] = cru1Misfits(entries);
  if (misfit) throw doesNotFit(`"${misfit.path}"`, misfit.why);
  if (options.comment?.includes('\0')) throw doesNotFit('the comment', 'it holds a NUL');
  const files = entries.filter(({ type }) => type === 'file');
  const folders = [...new Set(files.map(({ path }) => folderOf(path)))].filter(Boolean);
  const records = Buffer.concat(
    files.map((file) => encodeRecord(file, folders.indexOf(folderOf(file.path)) + 1, options.utc)),
  );
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(SIGNATURE, 'latin1');
  header.writeUInt16LE(directoryChecksum(records), HEADER.checksum);
  header.writeUInt16LE(folders.length, HEADER.paths);
  header.writeUInt16LE(files.length, HEADER.files);
  header.writeUInt32LE(HEADER_BYTES, HEADER.directory);
  const strings = folders.map((folder) => folder.replaceAll('/', '\\'));
  if (options.comment) strings.push(options.comment);
  return Buffer.concat([header, records, ...strings.map((text) => encodeText(`${text}\0`))]);
}

function encodeRecord(file: Entry, pathNumber: number, utc: boolean): Buffer {
  const record = Buffer.alloc(RECORD_BYTES);
  const readOnly = file.mode !== undefined && (file.mode & 0o200) === 0;
  record[RECORD.path] = pathNumber;
  record[RECORD.attributes] = file.dosAttributes ?? ARCHIVE | (readOnly ? READ_ONLY : 0);
  record.writeUInt32LE(toDosTime(file.mtimeNs, utc), RECORD.stamp);
  record.writeUInt32LE(file.size, RECORD.size);
  record.set(encodeText(file.path.slice(folderOf(file.path).length)), RECORD.name);
  return record;
}

/** Only a comment can need UTF-8: such a name is a misfit. */
function encodeText(text: string): Buffer {
  return dosBytes(text) ?? Buffer.from(text);
}

async function* fileData(members: AsyncIterable<Member>, entries: Entry[]): AsyncGenerator<Buffer> {
  const files = entries.filter(({ type }) => type === 'file').values();
  for await (const member of members) {
    if (member.entry.type !== 'file') continue;
    const expected = files.next().value;
    let size = 0;
    for await (const chunk of member.content()) {
      size += chunk.length;
      yield chunk;
    }
    if (member.entry.path !== expected?.path || size !== expected.size) throw changed(expected ?? member.entry);
  }
  const missing = files.next().value;
  if (missing) throw changed(missing);
}

function changed({ path }: Entry): CrushError {
  return new CrushError('SOURCE_CHANGED', `"${path}" changed while it was read`, { hint: 'run it again', path });
}

function doesNotFit(what: string, why: string): CrushError {
  return new CrushError('DOES_NOT_FIT', `${what} does not fit the 1994 stream: ${why}`, {
    hint: 'leave out --stream cru1',
  });
}
