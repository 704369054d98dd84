import { KiB } from '../../base/limits.ts';
import { GZIP, LOCAL_SIGNATURE, PDF, PNG, PNG_LINE_ENDS, PNG_SIGNATURE, ZIP } from './numbers.ts';
import { readZipDirectory } from './zip-directory.ts';

/** A file's pieces may be this many times its size, and SPARE_BYTES more. */
const MAX_EXPANSION = 64;
const SPARE_BYTES = 256 * KiB;

/** No container is smaller. */
const SMALLEST = 30;
const JMOD_SIGNATURE = 0x00014d4a;
const PDF_SIGNATURE = 0x46445025;
const USUAL_PDF_RATIO = 3;
/** By a PNG's colour type. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];

export function expansionLimit(file: Buffer): number {
  return file.length * MAX_EXPANSION + SPARE_BYTES;
}

export function isGzip(head: Buffer): boolean {
  return head.length >= 20 && head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** The transform for a file that starts like this, if there is one. */
export function transformFor(head: Buffer): number | undefined {
  if (head.length < SMALLEST) return undefined;
  if (isGzip(head)) return GZIP;
  const first = head.readUInt32LE(0);
  if (first === LOCAL_SIGNATURE || (first === JMOD_SIGNATURE && head.readUInt32LE(4) === LOCAL_SIGNATURE)) return ZIP;
  if (first === PDF_SIGNATURE) return PDF;
  return first === PNG_SIGNATURE && head.readUInt32LE(4) === PNG_LINE_ENDS ? PNG : undefined;
}

/** Whether a file that starts with these bytes is worth passing to `unwrap`. */
export function mayUnwrap(head: Buffer): boolean {
  return transformFor(head) !== undefined;
}

/** The size of a PNG's inflated rows; a little more if it is interlaced. */
export function pngPixelBytes(file: Buffer): number {
  const rowBits = file.readUInt32BE(16) * file[24]! * (CHANNELS[file[25]!] ?? 0);
  return (1 + Math.ceil(rowBits / 8)) * file.readUInt32BE(20);
}

/** Over 32 KiB, a picture that deflate did not shrink to a third is taken for a photograph, and left alone. */
export function isPhotograph(png: Buffer): boolean {
  return png.length > 32 * KiB && pngPixelBytes(png) < png.length * 3;
}

function declaredSize(file: Buffer): number {
  switch (transformFor(file)) {
    case GZIP:
      return file.readUInt32LE(file.length - 4);
    case ZIP:
      return readZipDirectory(file)?.records.reduce((sum, record) => sum + record.size + record.name.length, 0) ?? 0;
    case PNG:
      return isPhotograph(file) ? 0 : pngPixelBytes(file);
    case PDF:
      return file.length * USUAL_PDF_RATIO;
    default:
      return 0;
  }
}

/** A guess, from headers alone, at the size of the file's pieces; its own size if it would stay as it is. */
export function estimateUnwrappedSize(file: Buffer): number {
  const size = declaredSize(file);
  return size > expansionLimit(file) ? file.length : Math.max(size, file.length);
}
