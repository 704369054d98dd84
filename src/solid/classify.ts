import type { ContentKind } from '../codecs/content-kind.ts';

const EXECUTABLE_MAGICS = new Set([0x7f454c46, 0xcffaedfe, 0xcefaedfe, 0x213c6172]);
const SAMPLES = 8;
const SAMPLE_BYTES = 128;
const counts = new Uint32Array(256);

/** A guess from a few samples. A wrong one costs size or time, never correctness. */
export function classify(bytes: Buffer): ContentKind {
  const sampled = countSamples(bytes);
  let controls = 0;
  for (let byte = 0; byte < 32; byte++) if (byte < 9 || byte > 13) controls += counts[byte]!;
  if (controls * 100 <= sampled) return 'text';
  if (sampled >= 512 && looksRandom(sampled)) return 'incompressible';
  const executable =
    bytes.length > 64 && (EXECUTABLE_MAGICS.has(bytes.readUInt32BE(0)) || bytes.readUInt16BE(0) === 0x4d5a);
  return executable ? 'executable' : 'binary';
}

function countSamples(bytes: Buffer): number {
  counts.fill(0);
  const step = Math.max(SAMPLE_BYTES, Math.floor(bytes.length / SAMPLES));
  let sampled = 0;
  // From the end, so that in a large file no sample is the header, which is seldom like the rest.
  for (let end = bytes.length; end > 0 && sampled < SAMPLES * SAMPLE_BYTES; end -= step) {
    const start = Math.max(0, end - SAMPLE_BYTES);
    for (let at = start; at < end; at++) counts[bytes[at]!]!++;
    sampled += end - start;
  }
  return sampled;
}

/** In random data two bytes are equal one time in 256. */
function looksRandom(sampled: number): boolean {
  let equalPairs = 0;
  for (let byte = 0; byte < 256; byte++) equalPairs += counts[byte]! * (counts[byte]! - 1);
  return equalPairs * 256 < 1.12 * sampled * (sampled - 1);
}
