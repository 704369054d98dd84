import { KiB } from '../../base/limits.ts';

const MASTER_BYTES = 60 * KiB;
/** UC.EXE makes its masters in these units. */
const SEGMENT = 512;
/** Further into a file, the window has left most of the master behind. */
const SAMPLE_BYTES = 32 * KiB;
const PHRASE = 8;
const HASH_BITS = 20;
/** A segment's score is about how many of the other files' bytes it would cover. */
const LEAST_SCORE = SEGMENT / 4;

interface Segment {
  bytes: Uint8Array;
  phrases: Uint32Array;
  /** No less than its present score. */
  score: number;
}

/**
 * A history for these files to share: the stretches of them whose phrases most other files have too, the best last,
 * where they stay longest in the window. Empty if they have too little in common.
 */
export function buildMaster(files: Uint8Array[]): Buffer {
  const samples = files.map((file) => file.subarray(0, SAMPLE_BYTES));
  const phrases = samples.map(hashPhrases);
  const sharers = countSharers(phrases);
  const segments = samples.flatMap((sample, index) => cutSegments(sample, phrases[index]!));
  const rounds: Segment[][] = [];
  let room = MASTER_BYTES;
  for (let bar = SEGMENT * files.length; bar >= LEAST_SCORE && room >= SEGMENT; bar *= 0.7) {
    const chosen: Segment[] = [];
    for (const segment of segments) {
      if (segment.score >= bar) segment.score = scoreOf(segment, sharers);
      if (segment.score < bar || segment.bytes.length > room) continue;
      for (const phrase of segment.phrases) sharers[phrase] = 0;
      room -= segment.bytes.length;
      chosen.push(segment);
    }
    rounds.unshift(chosen);
  }
  return Buffer.concat([Buffer.alloc(room % SEGMENT), ...rounds.flat().map(({ bytes }) => bytes)]);
}

function hashPhrases(bytes: Uint8Array): Uint32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hashes = new Uint32Array(Math.max(bytes.length - PHRASE + 1, 0));
  for (let at = 0; at < hashes.length; at++) {
    const first = Math.imul(view.getInt32(at, true), 0x9e3779b1);
    hashes[at] = Math.imul((first ^ (first >>> 15)) + view.getInt32(at + 4, true), 0x85ebca6b) >>> (32 - HASH_BITS);
  }
  return hashes;
}

/** For each phrase, how many files after the first have it. */
function countSharers(files: Uint32Array[]): Uint16Array {
  const sharers = new Uint16Array(1 << HASH_BITS);
  const latestFile = new Uint16Array(1 << HASH_BITS);
  files.forEach((phrases, index) => {
    for (let at = 0; at < phrases.length; at++) {
      const phrase = phrases[at]!;
      if (latestFile[phrase] !== 0 && latestFile[phrase] !== index + 1) sharers[phrase]!++;
      latestFile[phrase] = index + 1;
    }
  });
  return sharers;
}

function cutSegments(bytes: Uint8Array, phrases: Uint32Array): Segment[] {
  return Array.from({ length: Math.ceil(phrases.length / SEGMENT) }, (_, index) => ({
    bytes: bytes.subarray(index * SEGMENT, (index + 1) * SEGMENT),
    phrases: phrases.subarray(index * SEGMENT, (index + 1) * SEGMENT),
    score: Number.POSITIVE_INFINITY,
  }));
}

const held = new Uint16Array(SEGMENT);

/** A phrase that repeats within the segment counts once. */
function scoreOf({ phrases }: Segment, sharers: Uint16Array): number {
  let score = 0;
  for (let at = 0; at < phrases.length; at++) {
    held[at] = sharers[phrases[at]!]!;
    score += held[at]!;
    sharers[phrases[at]!] = 0;
  }
  for (let at = phrases.length - 1; at >= 0; at--) sharers[phrases[at]!] = held[at]!;
  return score;
}
