import { brotliCompressSync, constants } from 'node:zlib';
import type { Entry } from '../base/entry.ts';
import type { CrushError } from '../base/errors.ts';
import type { Input } from '../base/input.ts';
import { checkLimit, LIMITS } from '../base/limits.ts';
import { nameFromBytes, nameToBytes } from '../base/names.ts';
import { decodeDirectory } from './cru/decode-directory.ts';
import { encodeDirectory } from './cru/encode-directory.ts';
import { FieldsWriter, readFields } from './cru/fields.ts';
import { FRAME, isCru, PREAMBLE } from './cru/frame.ts';
import { type DecodeSection, readFrames } from './cru/read-frames.ts';
import { asItIs, type Carried, FrameWriter, metaBytes } from './cru/write-frames.ts';

/** What an index says of its archive. */
export interface IndexLabel {
  /** See `archiveId`. */
  id: Buffer;
  /** The archive's name, without a folder. */
  archive: string;
  archiver: string;
  /** Empty for a plain archive. */
  stream: string;
  comment: string;
  /** For a split archive, its table of volumes. */
  volumes?: Buffer | undefined;
}

export interface Index {
  label: IndexLabel;
  /** Throws if the index is damaged. */
  entries(): Promise<Entry[]>;
}

const FIELD = { id: 1, archive: 2, archiver: 3, stream: 4, comment: 5, volumes: 64 } as const;
const TEXTS = ['archive', 'archiver', 'stream', 'comment'] as const;
const SLICE = 2 ** 12;
const BROTLI = 1;
const SAMPLES = 16;
const SAMPLE_BYTES = 2 ** 16;

/** Plain archives have no place for an id, so it is a hash of the size and of samples, the two ends among them. */
export async function archiveId(archive: Input & { size: number }): Promise<Buffer> {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(`${archive.size}\n`);
  const last = Math.max(0, archive.size - SAMPLE_BYTES);
  for (let sample = 0; sample < SAMPLES; sample++) {
    hash.update(await archive.read(Math.floor((last * sample) / (SAMPLES - 1)), SAMPLE_BYTES));
  }
  return hash.digest().subarray(0, 16);
}

export function isIndex(head: Buffer): boolean {
  return isCru(head) && head[PREAMBLE.length + 4] === FRAME.index;
}

export function* encodeIndex(label: IndexLabel, entries: readonly Entry[]): Generator<Buffer> {
  const frames = new FrameWriter(label.id, false);
  const fields = new FieldsWriter();
  fields.field(FIELD.id).bytes(label.id);
  for (const name of TEXTS) fields.field(FIELD[name]).bytes(nameToBytes(label[name]));
  if (label.volumes) fields.field(FIELD.volumes).bytes(label.volumes);
  let number = 0;
  yield frames.preamble();
  yield* frames.frame(FRAME.index, number++, compressed(fields.finish()));
  for (let start = 0; start < entries.length; start += SLICE) {
    yield* frames.frame(FRAME.block, number++, compressed(directoryOf(entries.slice(start, start + SLICE))));
  }
  yield* frames.frame(FRAME.end, number, compressed(Buffer.alloc(0)));
}

/** A file with a size and no content is one whose first part is empty. */
function directoryOf(entries: Entry[]): Buffer {
  return encodeDirectory({
    contents: { sections: [], sizes: [], wrapped: [], crcs: new Map() },
    kept: [],
    entries: entries.map((entry) => ({ entry, data: entry.size > 0 ? { spans: [], crc: undefined } : undefined })),
  });
}

function compressed(bytes: Buffer): Carried {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 20 };
  return asItIs([metaBytes(bytes.length, { codec: BROTLI, bytes: brotliCompressSync(bytes, { params }) })]);
}

/** Undefined if the input is no index. Any damage is thrown: an index can be made again. */
export async function openIndex(input: Input, decode: DecodeSection): Promise<Index | undefined> {
  if (!isIndex(await input.read(0, 64))) return undefined;
  const frames = readFrames({ input, start: 0, deflated: false }, decode, (problem: CrushError) => {
    throw problem;
  });
  const fields = readFields((await frames.next()).value.meta, FIELD, "the index's label");
  const whole = (name: keyof typeof FIELD): Buffer => fields[name].bytes(fields[name].remaining);
  const [archive = '', archiver = '', stream = '', comment = ''] = TEXTS.map((name) => nameFromBytes(whole(name)));
  return {
    label: {
      id: whole('id'),
      archive,
      archiver,
      stream,
      comment,
      volumes: fields.volumes.remaining > 0 ? whole('volumes') : undefined,
    },
    async entries() {
      const entries: Entry[] = [];
      for await (const { header, meta } of frames) {
        if (header.kind !== FRAME.block || !meta) continue;
        for (const { entry } of decodeDirectory(meta).entries) entries.push(entry);
        checkLimit(entries.length, LIMITS.entries, 'the number of entries');
      }
      return entries;
    },
  };
}
