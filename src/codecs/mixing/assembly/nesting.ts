// Follows what encloses the present place: brackets, quotes, and the elements of XML and HTML.
// The stacks are rings, so that unbalanced input does no harm.
import { BRACKETS, ELEMENTS } from './layout';
import { hash, position, recent } from './past';
import { BLANK, CLOSER, classOf, isInWord, LINE_END, lastWord, OPENER } from './words';

const OUTSIDE: u32 = 0;
const IN_NAME: u32 = 1;
const IN_ATTRIBUTES: u32 = 2;
const IN_END_TAG: u32 = 3;
/** Text counts as markup for this many bytes after an end tag. */
const MARKUP_REACH = 2048;

export let tagState = OUTSIDE;
/** The open quotation mark of this line, or 0. */
export let quote: u32 = 0;
let bracketDepth: u32 = 0;
let elementDepth: u32 = 0;
let tagName: u32 = 0;
let elderSibling: u32 = 0;
let markupUntil = 0;

/** The innermost open bracket, under a hash of the word before it. */
export function bracket(): u32 {
  return load<u32>(4 * (bracketDepth & 255), BRACKETS);
}

function element(): u32 {
  return load<u32>(4 * (elementDepth & 255), ELEMENTS);
}

/** A hash of the place in the tree of elements or, outside markup, of the innermost bracket. */
export function enclosure(): u32 {
  if (position >= markupUntil) return bracket();
  if (tagState === OUTSIDE) return element();
  return hash(element(), tagState === IN_ATTRIBUTES ? tagName : tagState === IN_NAME ? elderSibling : 1);
}

export function updateNesting(byte: u32): void {
  if (isInWord(byte)) {
    if (tagState === IN_NAME) tagName = hash(tagName, byte);
    return;
  }
  const kind = classOf(byte);
  if (kind === OPENER) store<u32>(4 * (++bracketDepth & 255), (lastWord << 8) | byte, BRACKETS);
  else if (kind === CLOSER) bracketDepth--;
  else if (kind === LINE_END || byte === quote) quote = 0;
  else if (quote === 0 && (byte === 0x22 || byte === 0x27)) quote = byte;
  updateTag(byte, u32(recent >> 8) & 255);
}

function updateTag(byte: u32, previous: u32): void {
  if (byte === 0x3c) {
    tagState = IN_NAME;
    tagName = 0;
  } else if (tagState === OUTSIDE) return;
  else if (byte === 0x2f && previous === 0x3c) tagState = IN_END_TAG;
  else if (byte === 0x3e) endTag(previous === 0x2f);
  else if (tagState === IN_NAME && classOf(byte) === BLANK) tagState = IN_ATTRIBUTES;
}

function endTag(isEmpty: bool): void {
  if (tagState === IN_END_TAG) {
    elderSibling = element();
    elementDepth--;
    markupUntil = position + MARKUP_REACH;
  } else if (isEmpty) {
    elderSibling = tagName;
    markupUntil = position + MARKUP_REACH;
  } else {
    elderSibling = 0;
    store<u32>(4 * (++elementDepth & 255), tagName, ELEMENTS);
  }
  tagState = OUTSIDE;
}
