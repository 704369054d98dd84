import { crc32 } from 'node:zlib';
import { framesOf, streamOf } from '../support/frames.ts';

/** Numbers at the edges of their types, as integers, varints and tar's octal; and paths that lead out. */
const TELLING = [
  ...[
    '00',
    '01',
    '7f',
    '80',
    'ff',
    '0000',
    'ffff',
    '00000000',
    'ffffff7f',
    'ffffffff',
    'ffffffffffffffff',
    'ffff7f',
    'ffffffffffff7f',
  ].map((hex) => Buffer.from(hex, 'hex')),
  ...['../', '/../../', '/', '..\\', '77777777777'].map((text) => Buffer.from(text)),
];

function mutateOnce(bytes, next) {
  // Headers and directories lie at the two ends.
  const near = next() % Math.min(bytes.length || 1, 160);
  const at = [near, Math.max(0, bytes.length - 1 - near)][next() % 5] ?? next() % (bytes.length || 1);
  const splice = (dropped, added = Buffer.alloc(0)) =>
    Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + dropped)]);
  const telling = TELLING[next() % TELLING.length];
  const other = bytes.subarray(next() % (bytes.length || 1)).subarray(0, 1 + (next() % 40));
  const changes = [
    () => splice(1, Buffer.of(bytes[at] ^ (1 << (next() % 8)))),
    () => splice(1, Buffer.of(next())),
    () => splice(1, Buffer.of(bytes[at] + (next() % 5) - 2)),
    () => splice(telling.length, telling),
    () => splice(telling.length, telling),
    () => splice(other.length, other),
    () => splice(1, telling),
    () => (next() % 2 ? splice(1 + (next() % 8)) : splice(bytes.length)),
  ];
  return changes[next() % changes.length]();
}

/** One to three changes, which the generator `next` decides. */
export function mutate(bytes, next) {
  const changed = mutateOnce(bytes, next);
  return next() % 4 === 0 ? mutateOnce(mutateOnce(changed, next), next) : changed;
}

async function behindFrames(stream, next) {
  const frames = await framesOf(stream);
  const blocks = frames.slice(1, -1);
  const frame = next() % 8 ? blocks[next() % blocks.length] : frames.at(-(next() % 2));
  const part = frame.payload.length > 0 && next() % 2 ? 'payload' : 'meta';
  frame[part] = mutate(frame[part], next);
  return streamOf(frames);
}

function placesOf(mark, bytes) {
  const places = [];
  for (let at = bytes.indexOf(mark, 0, 'latin1'); at >= 0; at = bytes.indexOf(mark, at + 1, 'latin1')) places.push(at);
  return places;
}

const byteSum = (bytes) => bytes.reduce((sum, byte) => sum + byte, 0);

function sealTar(bytes) {
  for (let at = 0; at + 512 <= bytes.length; at += 512) {
    const header = bytes.subarray(at, at + 512);
    if (header.includes('ustar'))
      header.write(
        `${byteSum(header.fill(' ', 148, 156))
          .toString(8)
          .padStart(6, '0')}\0`,
        148,
      );
  }
}

function sealArj(bytes) {
  for (const at of placesOf('\x60\xea', bytes.subarray(0, -4))) {
    const end = at + 4 + bytes.readUInt16LE(at + 2);
    if (end + 4 <= bytes.length) bytes.writeUInt32LE(crc32(bytes.subarray(at + 4, end)), end);
  }
}

/** For header levels 0 and 1. */
function sealLha(bytes) {
  for (const at of placesOf('-lh', bytes)) bytes[at - 1] = byteSum(bytes.subarray(at, at + bytes[at - 2]));
}

function seal7z(bytes) {
  if (bytes.length < 32) return;
  const header = bytes.subarray(32 + bytes.readUInt32LE(12));
  bytes.writeUInt32LE(header.length, 20);
  bytes.writeUInt32LE(crc32(header), 28);
  bytes.writeUInt32LE(crc32(bytes.subarray(12, 32)), 8);
}

const sealedBy = (seal) => (bytes, next) => {
  const changed = mutate(bytes, next);
  seal(changed);
  return changed;
};

/** Mutations after which the headers' checksums are made right again, so that the parsers behind them are reached. */
export const BEHIND_CHECKSUMS = {
  frames: behindFrames,
  tar: sealedBy(sealTar),
  arj: sealedBy(sealArj),
  lha: sealedBy(sealLha),
  '7z': sealedBy(seal7z),
};
