// Follows the layout of text: how this line and the one above began, and which place above answers to this one.
import { byteAt, hash, position } from './past';
import { BLANK, classOf, isInWord, LINE_END, lastWord, word, wordLength } from './words';

/** How far along the line above a separator is looked for. */
const FIELD_REACH = 24;

let lineStart = 0;
let aboveStart = 0;
let indent: u32 = 0;
let aboveIndent: u32 = 0;
/** The line's first byte after its indentation, and its first word; 0 until they are known. */
export let firstByte: u32 = 0;
export let firstWord: u32 = 0;
/** A hash of those two in the last line that was not blank. */
export let aboveOpening: u32 = 0;
/** The same place in the line above, counted by fields and not by columns. */
export let fieldAt = 0;

export function column(): i32 {
  return position - lineStart;
}

export function byteAbove(): u32 {
  return aboveStart + column() < lineStart ? byteAt(aboveStart + column()) : 0;
}

export function indentChange(): u32 {
  return indent - aboveIndent;
}

export function updateLines(byte: u32): void {
  if (classOf(byte) === LINE_END) {
    beginLine();
    return;
  }
  if (firstWord === 0 && firstByte && wordLength === 0 && isInWord(byteAt(position - 2))) firstWord = lastWord;
  if (firstByte === 0) {
    if (classOf(byte) === BLANK) indent++;
    else firstByte = byte;
  }
  followField(byte);
}

function beginLine(): void {
  if (firstByte) {
    aboveOpening = hash(firstWord, firstByte);
    aboveIndent = indent;
  }
  aboveStart = lineStart;
  fieldAt = lineStart;
  lineStart = position;
  firstWord = 0;
  firstByte = 0;
  indent = 0;
}

function followField(byte: u32): void {
  if (word) {
    if (fieldAt < lineStart && isInWord(byteAt(fieldAt))) fieldAt++;
    return;
  }
  for (let at = fieldAt, end = min(fieldAt + FIELD_REACH, lineStart); at < end; at++) {
    if (byteAt(at) !== byte) continue;
    fieldAt = at + 1;
    return;
  }
}
