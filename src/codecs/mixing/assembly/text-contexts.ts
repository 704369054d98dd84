// Contexts for prose, source code, markup and tables.
import { setContext } from './context-map';
import { BYTE_CLASSES, FOLLOWERS, NESTING, P } from './layout';
import { mainAt, rivalAt } from './matches';
import { byteAt, hash, hashRecent, position, recent } from './past';

export const TEXT_CONTEXTS = 20;

export let word: u32 = 0;
export let word1: u32 = 0;
let word2: u32 = 0;
let wordLength: u32 = 0;
let skeleton: u32 = 0;
let shapes: u32 = 0;
let lineStart = 0;
let aboveStart = 0;
let aboveAt = 0;
let firstWord: u32 = 0;
let firstByte: u32 = 0;
let aboveFirst: u32 = 0;
let indent: u32 = 0;
let aboveIndent: u32 = 0;
let depth: u32 = 0;
let tagDepth: u32 = 0;
let tagState: u32 = 0;
let tagName: u32 = 0;
let closedTag: u32 = 0;
let quote: u32 = 0;
let gapHash: u32 = 0;

const TAGS = NESTING + 2048;

export function initText(): void {
  for (let b = 0; b < 256; b++) {
    let k = 7;
    if ((b >= 97 && b <= 122) || b >= 128) k = 0;
    else if (b >= 65 && b <= 90) k = 1;
    else if (b >= 48 && b <= 57) k = 2;
    else if (b === 32 || b === 9) k = 3;
    else if (b === 10 || b === 0) k = 4;
    else if (b === 40 || b === 91 || b === 123) k = 5;
    else if (b === 41 || b === 93 || b === 125) k = 6;
    store<u8>(BYTE_CLASSES + b, k);
  }
}

function classOf(byte: u32): u32 {
  return load<u8>(byte, BYTE_CLASSES);
}

export function updateText(byte: u32): void {
  const kind = classOf(byte);
  const previous = u32(recent >> 8) & 255;
  const f1 = FOLLOWERS + 4 * previous;
  store<u32>(f1, (load<u32>(f1) << 8) | byte);
  const f2 = FOLLOWERS + 1024 + 4 * (u32(recent >> 8) & 0xffff);
  store<u32>(f2, (load<u32>(f2) << 8) | byte);
  if (kind <= 2) {
    if (kind === 1 && classOf(previous) === 0) endWord();
    word = hash(word, kind === 1 ? byte + 32 : byte);
    wordLength++;
    if ((shapes & 255) !== kind) shapes = (shapes << 8) | kind;
    if (tagState === 1) tagName = hash(tagName, byte);
  } else {
    if (word) {
      endWord();
      gapHash = 0;
    }
    gapHash = hash(gapHash, byte);
    if ((shapes & 255) !== byte) shapes = (shapes << 8) | byte;
    if (byte !== 32) skeleton = (skeleton << 8) | byte;
    if (kind === 5) store<u32>(4 * (++depth & 255), (word1 << 8) | byte, NESTING);
    else if (kind === 6) depth--;
    else if (byte === 34 || byte === 39) quote = quote === byte ? 0 : quote ? quote : byte;
    if (byte === 60) {
      tagState = 1;
      tagName = 0;
    } else if (tagState) {
      if (byte === 47 && previous === 60) tagState = 3;
      else if (byte === 62) {
        if (tagState === 3) closedTag = load<u32>(4 * (tagDepth-- & 255), TAGS);
        else if (previous !== 47) {
          store<u32>(4 * (++tagDepth & 255), tagName, TAGS);
          closedTag = 0;
        } else closedTag = tagName;
        tagState = 0;
      } else if (tagState === 1 && kind === 3) tagState = 2;
    }
  }
  if (kind === 4) {
    aboveStart = lineStart;
    aboveAt = lineStart;
    lineStart = position;
    if (firstByte) {
      aboveFirst = hash(firstWord, firstByte);
      aboveIndent = indent;
    }
    firstWord = 0;
    firstByte = 0;
    indent = 0;
    quote = 0;
    return;
  }
  if (firstByte === 0) {
    if (kind === 3) indent++;
    else firstByte = byte;
  }
  // Follows the line above, field by field.
  if (kind <= 2) {
    if (classOf(byteAt(aboveAt)) <= 2 && aboveAt < lineStart) aboveAt++;
  } else {
    for (let at = aboveAt, end = min(aboveAt + 24, lineStart); at < end; at++) {
      if (byteAt(at) === byte) {
        aboveAt = at + 1;
        break;
      }
    }
  }
}

function endWord(): void {
  if (firstWord === 0) firstWord = word;
  word2 = word1;
  word1 = word;
  word = 0;
  wordLength = 0;
}

export function textSituation(): u32 {
  return hash(hash(word, word1), load<u32>(4 * (tagDepth & 255), TAGS));
}

export function textScene(): u32 {
  const bracket = load<u8>(4 * (depth & 255), NESTING);
  return (
    tagState * 64 +
    u32(quote !== 0) * 32 +
    (bracket === 40 ? 1 : bracket === 91 ? 2 : bracket === 123 ? 3 : 0) * 8 +
    (firstByte ? classOf(firstByte) : 4)
  );
}

export function textDetail(): u32 {
  const above = byteAt(aboveAt - 1) === (u32(recent) & 255);
  return (
    min(wordLength, 7) * 32 +
    u32(above) * 16 +
    classOf(u32(recent >> (8 * min(wordLength, 7))) & 255) * 2 +
    u32(position - lineStart > 64)
  );
}

export function setTextContexts(): void {
  const last = u32(recent) & 255;
  const column = position - lineStart;
  const above = aboveStart + column < lineStart ? byteAt(aboveStart + column) : 0;
  const token = word ? word : gapHash;
  const bracket = load<u32>(4 * (depth & 255), NESTING);
  const tag = load<u32>(4 * (tagDepth & 255), TAGS);
  setContext(0, hash(above, hash(min(column, 255), classOf(last))));
  setContext(1, hash(hash(byteAt(aboveAt), byteAt(aboveAt + 1)), hash(byteAt(aboveAt - 1), last)));
  setContext(2, hash(token, hash(firstWord, firstByte)));
  setContext(3, hash(token, bracket));
  setContext(4, hash(token, hash(tag, tagState ? (tagState === 2 ? tagName : closedTag + tagState) : 0)));
  setContext(5, hash(word, skeleton & 0xffffff));
  setContext(6, hash(shapes, last));
  setContext(7, hash(load<u32>(FOLLOWERS + 1024 + 4 * (u32(recent) & 0xffff)) & 0xffff, last));
  setContext(8, hash(hash(mainAt ? byteAt(mainAt) : 256, rivalAt ? byteAt(rivalAt) : 256), last));
  setContext(9, firstWord ? hash(token, word2) : hash(hash(aboveFirst, word), hash(indent - aboveIndent, last)));
  setContext(10, last);
  setContext(11, word);
  setContext(12, u32(recent) & 0xffff);
  setContext(13, u32(recent) & 0xffffff);
  setContext(14, u32(recent));
  setContext(15, hashRecent(6));
  setContext(16, hash(hashRecent(8), byteAt(position - 9)));
  setContext(17, hash(word ? word : word1, word ? u32(recent >> (8 * min(wordLength, 7))) & 255 : gapHash));
  setContext(18, hash(token, word ? word1 : hash(word1, word2)));
  setContext(19, hash(token, hash(word1, word2)) + 1);
}
