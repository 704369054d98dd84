// The contexts for prose, source code, markup and tables.
import { setContext } from './context-map';
import { followers } from './followers';
import { aboveOpening, byteAbove, column, fieldAt, firstByte, firstWord, indentChange } from './lines';
import { bracket, enclosure, quote, tagState } from './nesting';
import { byteAt, hash, hashRecent, recent } from './past';
import { classOf, LINE_END, lastWord, shape, token, word, wordBeforeLast, wordLength } from './words';

export const TEXT_CONTEXTS = 12;

export function setTextContexts(): void {
  const last = u32(recent) & 255;
  const followsField = u32(byteAt(fieldAt - 1) === last);
  setContext(0, byteAbove() | (classOf(last) << 8) | (min(column(), 255) << 16));
  setContext(1, byteAt(fieldAt) | (classOf(last) << 8) | (followsField << 15) | (shape << 16));
  setContext(2, hash(shape, last));
  setContext(3, followers() | (last << 16));
  setContext(4, hash(token(), enclosure()));
  setContext(5, hash(token(), firstWord + firstByte));
  setContext(6, firstWord ? hash(token(), wordBeforeLast) : hash(aboveOpening + word, (indentChange() << 8) | last));
  setContext(7, word);
  setContext(8, u32(recent) & 0xffffff);
  setContext(9, u32(recent));
  setContext(10, hashRecent(6));
  setContext(11, hash(token(), word ? lastWord : hash(lastWord, wordBeforeLast)));
}

/** What kind of line this is, and what is open in it. */
export function textScene(): u32 {
  const opener = bracket() & 255;
  const kindOfBracket = opener === 0 ? 0 : (opener >> 5) & 3;
  return (tagState << 6) | (u32(quote !== 0) << 5) | (kindOfBracket << 3) | (firstByte ? classOf(firstByte) : LINE_END);
}

/** Where this is in its word and its line. */
export function textDetail(): u32 {
  const length = min(wordLength, 7);
  const followsField = u32(byteAt(fieldAt - 1) === (u32(recent) & 255));
  const beforeWord = classOf(u32(recent >> (8 * length)) & 255);
  return (length << 5) | (followsField << 4) | (beforeWord << 1) | u32(column() > 64);
}
