import { CrushError } from '../../base/errors.ts';
import { expansionLimit, transformFor } from './estimate.ts';
import { unwrapGzip } from './gzip.ts';
import { GZIP, MAX_FILE_BYTES, PDF, PNG, ZIP } from './numbers.ts';
import { unwrapPdf } from './pdf.ts';
import { unwrapPng } from './png.ts';
import { rewrap } from './rewrap.ts';
import { type Piece, ShellWriter } from './shell-writer.ts';
import { unwrapZip } from './zip.ts';

export interface Unwrapped {
  transform: number;
  /** `rewrap` needs their bytes in this order. They may share memory with the file. */
  pieces: Piece[];
}

export interface UnwrapLimits {
  /** For all the pieces together. */
  maxBytes: number;
  /** Whether the pieces go to a codec that is stronger than deflate. */
  strongCodec: boolean;
}

const UNWRAPPERS: Record<number, (file: Buffer, shell: ShellWriter) => void> = {
  [GZIP]: unwrapGzip,
  [ZIP]: unwrapZip,
  [PNG]: unwrapPng,
  [PDF]: unwrapPdf,
};

/** Opening less of a file than this share of it is not worth the pieces. */
const LEAST_OPENED = 0.02;

function comesBack(file: Buffer, { transform, pieces }: Unwrapped): boolean {
  try {
    const bytes = pieces.map((piece) => piece.bytes);
    return rewrap(transform, bytes, file.length).equals(file);
  } catch (error) {
    if (error instanceof CrushError) return false;
    throw error;
  }
}

/** Takes a container apart, one level deep. Undefined if the file is better left as it is. */
export function unwrap(file: Buffer, limits: UnwrapLimits): Unwrapped | undefined {
  const transform = transformFor(file);
  if (transform === undefined) return undefined;
  const maxBytes = Math.min(limits.maxBytes, expansionLimit(file), MAX_FILE_BYTES);
  if (file.length > maxBytes) return undefined;
  const shell = new ShellWriter(maxBytes - file.length, limits.strongCodec);
  UNWRAPPERS[transform]!(file, shell);
  if (shell.room < 0 || shell.opened < file.length * LEAST_OPENED) return undefined;
  const unwrapped = { transform, pieces: shell.pieces() };
  const size = unwrapped.pieces.reduce((sum, piece) => sum + piece.bytes.length, 0);
  return size <= maxBytes && comesBack(file, unwrapped) ? unwrapped : undefined;
}
