import { crc32 } from '../../base/crc32.ts';
import { KiB } from '../../base/limits.ts';
import { defineTask } from '../../base/task.ts';
import type { ContentKind } from '../../codecs/content-kind.ts';
import { classify } from '../classify.ts';
import { sketch } from '../sketch.ts';
import { openSource, type Source, whyUnreadable } from '../source-file.ts';
import { estimateUnwrappedSize, mayUnwrap } from '../unwrap/estimate.ts';

export interface ScanRequest {
  files: Source[];
  /** A larger file is cut into chunks, so only its start is looked at; one that can be unwrapped may be `wrappedBytes`. */
  wholeBytes: number;
  wrappedBytes: number;
  featureBits: number;
  /** How many features to keep for each file. */
  features: number;
}

/** What is known of a file before it is placed. It only guides the plan: a block is built from a fresh read. */
export interface FileScan {
  /** Equal for files that are almost surely equal; undefined for a large one. */
  identity: string | undefined;
  /** The room that it will take in a block. */
  weight: number;
  kind: ContentKind;
  features: number;
}

export interface ScanReply {
  /** A string says why the file cannot be read. */
  scans: (FileScan | string)[];
  /** Those of all the files, joined: one array crosses between threads much faster than thousands. */
  features: Uint32Array;
}

const SKETCHED_BYTES = 256 * KiB;

export default defineTask('scan-files', (request: ScanRequest): ScanReply => {
  const features = new Uint32Array(request.files.length * request.features);
  let filled = 0;
  let scratch = Buffer.alloc(0);
  const read = (source: Source, length: number): Buffer => {
    if (length > scratch.length) scratch = Buffer.allocUnsafeSlow(Math.max(length, SKETCHED_BYTES));
    const file = openSource(source);
    try {
      return scratch.subarray(0, file.read(scratch.subarray(0, length), 0));
    } finally {
      file.close();
    }
  };
  const scan = (source: Source): FileScan => {
    const { size } = source.stamp;
    const whole = size <= request.wholeBytes || (size <= request.wrappedBytes && mayUnwrap(read(source, KiB)));
    const bytes = read(source, whole ? size : Math.min(size, SKETCHED_BYTES));
    const found =
      request.features > 0 ? sketch(bytes.subarray(0, SKETCHED_BYTES), request.featureBits, request.features) : [];
    features.set(found, filled);
    filled += found.length;
    const weight = whole && request.wrappedBytes > 0 ? estimateUnwrappedSize(bytes) : size;
    const identity = whole ? `${size} ${crc32(bytes)}` : undefined;
    return { identity, weight, kind: classify(bytes), features: found.length };
  };
  const scans = request.files.map((source) => {
    try {
      return scan(source);
    } catch (error) {
      return whyUnreadable(error);
    }
  });
  return { scans, features: features.slice(0, filled) };
});
