// Follows the words of the input, and its shape when the words are left out.
import { BYTE_CLASSES } from './layout';
import { hash, recent } from './past';

/** Lower-case letters, and every byte of a multi-byte character. */
const LOWER: u32 = 0;
const UPPER: u32 = 1;
const DIGIT: u32 = 2;
export const BLANK: u32 = 3;
export const LINE_END: u32 = 4;
export const OPENER: u32 = 5;
export const CLOSER: u32 = 6;
const OTHER: u32 = 7;

/** A hash of the word so far, whatever its case; 0 between words. */
export let word: u32 = 0;
export let wordLength: u32 = 0;
export let lastWord: u32 = 0;
export let wordBeforeLast: u32 = 0;
/** The last four bytes, with runs cut to one and each letter or digit replaced by its class. */
export let shape: u32 = 0;
/** A hash of the bytes between the last word and this one. */
let gap: u32 = 0;

export function initWords(): void {
  for (let byte: u32 = 0; byte < 256; byte++) store<u8>(byte, classify(byte), BYTE_CLASSES);
}

function classify(byte: u32): u32 {
  if (byte - 0x61 < 26 || byte >= 0x80) return LOWER;
  if (byte - 0x41 < 26) return UPPER;
  if (byte - 0x30 < 10) return DIGIT;
  if (byte === 0x20 || byte === 0x09) return BLANK;
  if (byte === 0x0a || byte === 0) return LINE_END;
  if (byte === 0x28 || byte === 0x5b || byte === 0x7b) return OPENER;
  return byte === 0x29 || byte === 0x5d || byte === 0x7d ? CLOSER : OTHER;
}

export function classOf(byte: u32): u32 {
  return load<u8>(byte, BYTE_CLASSES);
}

export function isInWord(byte: u32): bool {
  return classOf(byte) <= DIGIT;
}

/** The word so far, or between words the bytes since the last one. */
export function token(): u32 {
  return word ? word : gap;
}

export function updateWords(byte: u32): void {
  const kind = classOf(byte);
  const mark = kind <= DIGIT ? kind : byte;
  if ((shape & 255) !== mark) shape = (shape << 8) | mark;
  const isCamelHump = kind === UPPER && classOf(u32(recent >> 8) & 255) === LOWER;
  if (word && (kind > DIGIT || isCamelHump)) endWord();
  if (kind > DIGIT) {
    gap = hash(gap, byte);
    return;
  }
  word = hash(word, kind === UPPER ? byte + 32 : byte);
  wordLength++;
}

function endWord(): void {
  wordBeforeLast = lastWord;
  lastWord = word;
  word = 0;
  wordLength = 0;
  gap = 0;
}
