import { bufferInput } from '../../src/base/input.ts';
import { encodeDirectory } from '../../src/formats/cru/encode-directory.ts';
import { encodeHeader, FRAME, PREAMBLE } from '../../src/formats/cru/frame.ts';
import { readFrames } from '../../src/formats/cru/read-frames.ts';
import { encodeSummary } from '../../src/formats/cru/summary.ts';
import { asItIs, metaBytes } from '../../src/formats/cru/write-frames.ts';
import { decodeLazily } from '../../src/solid/read/codecs.ts';

export async function framesOf(stream) {
  const frames = [];
  for await (const frame of readFrames(
    { input: bufferInput(stream), start: 0, deflated: false },
    decodeLazily,
    () => {},
  )) {
    frames.push({ ...frame.header, meta: frame.meta, payload: await frame.payload() });
  }
  return frames;
}

/** A stream of these frames, with metadata stored as it is and every checksum right. `declared` overrides a header. */
export function streamOf(frames) {
  const parts = frames.flatMap(({ kind, tag = 1, number, meta, payload = Buffer.alloc(0), declared }) => {
    const stored = metaBytes(declared?.metaSize ?? meta.length, { codec: 0, bytes: meta });
    const extents = { meta: asItIs([stored]).extent, payload: { ...asItIs([payload]).extent, ...declared?.payload } };
    return [encodeHeader({ kind, tag, number, ...extents }), stored, payload];
  });
  return Buffer.concat([PREAMBLE, ...parts]);
}

/** A stream of one block. `summary` and `block` override what those frames would hold. */
export function oneBlock({ entries = [], sections = [], sizes = [], crcs = [] }, block = {}, summary = {}) {
  const about = encodeSummary({ id: Buffer.alloc(16), created: 0, diskBytes: 0, ...summary });
  const contents = { sections, sizes, wrapped: [], crcs: new Map(crcs.entries()) };
  return streamOf([
    { kind: FRAME.head, number: 0, meta: about },
    { kind: FRAME.block, number: 1, meta: encodeDirectory({ contents, kept: [], entries }), ...block },
    { kind: FRAME.end, number: 2, meta: about },
  ]);
}
