import { fromDosTime } from '../../base/dos-time.ts';
import type { Entry } from '../../base/entry.ts';
import { CrushError, damaged, truncated } from '../../base/errors.ts';
import { type Input, readExactly, readRange } from '../../base/input.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Chunks, Member, OpenArchive } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { directoryChecksum, HEADER, HEADER_BYTES, READ_ONLY, RECORD, RECORD_BYTES } from './directory.ts';

export interface ReadCru1Options {
  /** For names and the comment, whose code page the stream does not record. */
  decodeName: (bytes: Buffer) => string;
  warn: Run['warn'];
}

/** Reads a `.CRU` or a `.CRI`. The directory is at the end, so the input must be seekable. */
export async function readCru1(input: Input, options: ReadCru1Options): Promise<OpenArchive & { isIndex: boolean }> {
  const { decodeName, warn } = options;
  const header = await readExactly(input, 0, HEADER_BYTES, 'in its header');
  const directoryAt = header.readUInt32LE(HEADER.directory);
  if (directoryAt < HEADER_BYTES) throw damaged('its directory lies inside its header');
  const recordBytes = header.readUInt16LE(HEADER.files) * RECORD_BYTES;
  const records = await readExactly(input, directoryAt, recordBytes, 'before the end of its directory');
  const strings = await input.read(directoryAt + recordBytes, 2 * LIMITS.commentBytes);
  const { paths, comment } = splitStrings(strings, header.readUInt16LE(HEADER.paths));
  const entries = decodeRecords(records, ['', ...paths.map(decodeName)], decodeName);

  const dataEnd = entries.reduce((end, entry) => end + entry.size, HEADER_BYTES);
  const isIndex = dataEnd !== directoryAt;
  if (isIndex && directoryAt !== HEADER_BYTES) throw damaged('the sizes of its files do not add up');
  if (directoryChecksum(records) !== header.readUInt16LE(HEADER.checksum)) {
    warn({
      level: 'warning',
      code: 'directory-checksum',
      message: "the directory's checksum does not match",
      hint: 'check the files: it is damaged, or comes from a registered CRUSH that sums differently',
    });
  }

  async function* members(): AsyncGenerator<Member> {
    let position = HEADER_BYTES;
    for (const entry of entries) {
      const start = position;
      position += entry.size;
      yield { entry, content: isIndex ? noContent : () => readRange(input, start, entry.size) };
    }
  }
  return { isIndex, comment: comment.length > 0 ? decodeName(comment) : undefined, members };
}

function splitStrings(bytes: Buffer, pathCount: number): { paths: Buffer[]; comment: Buffer } {
  const paths: Buffer[] = [];
  let at = 0;
  while (paths.length < pathCount) {
    const path = untilNul(bytes.subarray(at));
    at += path.length + 1;
    if (at > bytes.length) throw truncated('in its list of paths');
    paths.push(path);
  }
  return { paths, comment: untilNul(bytes.subarray(at)) };
}

function decodeRecords(records: Buffer, paths: string[], decodeName: (bytes: Buffer) => string): Entry[] {
  const entries: Entry[] = [];
  for (let at = 0; at < records.length; at += RECORD_BYTES) {
    const folder = paths[records[at + RECORD.path]!];
    const name = untilNul(records.subarray(at + RECORD.name, at + RECORD.nameEnd));
    if (folder === undefined || name.length === 0) throw damaged('a file in its directory has no name or no path');
    const dosAttributes = records[at + RECORD.attributes]!;
    entries.push({
      // After decoding, because in Shift JIS the second byte of a character may be a backslash.
      path: (folder + decodeName(name)).replaceAll('\\', '/'),
      type: 'file',
      size: records.readUInt32LE(at + RECORD.size),
      mtimeNs: fromDosTime(records.readUInt32LE(at + RECORD.stamp)),
      mode: dosAttributes & READ_ONLY ? 0o444 : undefined,
      dosAttributes,
    });
  }
  return entries;
}

function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

function noContent(): Chunks {
  throw new CrushError('NOT_AN_ARCHIVE', 'an index holds only the list of files', { hint: 'name its archive' });
}
