import { ASC_END, COPY, codeDistance, codeKind, codeLength, codeLiteral, IMPOSSIBLE, LITERAL, resetAsc } from './asc';
import { bitsRead, flush, resetCoder, UNKNOWN } from './coder';
import { codeHsc, HSC_END, resetHsc } from './hsc';
import { INPUT, OUTPUT, OUTPUT_BYTES, WINDOW } from './memory';

export { bitsRead, rewindInput, startDecoding, takeOutput } from './coder';
export { INPUT, INPUT_BYTES, OUTPUT, OUTPUT_BYTES } from './memory';

const GOING: i32 = 0;
const ENDED: i32 = 1;
const BROKEN: i32 = 2;

let isHsc: bool = false;
let state: i32 = GOING;
/** ASC: how far back a copy can reach. */
let reach: i32 = 0;
let lastDecoded: i32 = 0;

export function begin(hsc: bool): void {
  isHsc = hsc;
  state = GOING;
  reach = 0;
  lastDecoded = 0;
  resetCoder();
  if (hsc) resetHsc();
  else resetAsc();
}

export function encodeBytes(count: i32): void {
  for (let at = 0; at < count; at++) codeHsc(load<u8>(at, INPUT));
}

/** A token is a byte, or length << 16 | distance - 1. */
export function encodeTokens(count: i32): void {
  for (let at = 0; at < count; at++) {
    const token = load<i32>(at << 2, INPUT);
    if (token < 256) {
      codeKind(LITERAL);
      codeLiteral(token);
    } else {
      codeKind(COPY);
      codeDistance(token & 0xffff, reach);
      codeLength(token >> 16);
    }
    reach = min(reach + max(token >> 16, 1), WINDOW);
  }
}

export function encodeEnd(): void {
  if (isHsc) codeHsc(HSC_END);
  else codeKind(ASC_END);
  flush();
}

/** Decodes until more than `bitLimit` bits are read or the output is full; returns how many bytes lie at OUTPUT. */
export function decode(bitLimit: u32): i32 {
  if (!isHsc) memory.copy(OUTPUT - reach, OUTPUT + lastDecoded - reach, reach);
  let at = OUTPUT;
  while (state === GOING && at < OUTPUT + OUTPUT_BYTES && bitsRead() <= bitLimit) {
    at += isHsc ? decodeByte(at) : decodeToken(at);
  }
  lastDecoded = at - OUTPUT;
  return lastDecoded;
}

export function decoderState(): i32 {
  return state;
}

function stop(why: i32): i32 {
  state = why;
  return 0;
}

function decodeByte(at: i32): i32 {
  const symbol = codeHsc(UNKNOWN);
  if (symbol === HSC_END) return stop(ENDED);
  store<u8>(at, symbol);
  return 1;
}

function decodeToken(at: i32): i32 {
  const kind = codeKind(UNKNOWN);
  if (kind === ASC_END) return stop(ENDED);
  const length = kind === LITERAL ? decodeLiteral(at) : decodeCopy(at);
  reach = min(reach + length, WINDOW);
  return length;
}

function decodeLiteral(at: i32): i32 {
  const byte = codeLiteral(UNKNOWN);
  if (byte === IMPOSSIBLE) return stop(BROKEN);
  store<u8>(at, byte);
  return 1;
}

function decodeCopy(at: i32): i32 {
  if (reach === 0) return stop(BROKEN);
  const from = at - 1 - codeDistance(UNKNOWN, reach);
  const length = codeLength(UNKNOWN);
  if (length === IMPOSSIBLE) return stop(BROKEN);
  for (let offset = 0; offset < length; offset++) store<u8>(at + offset, load<u8>(from + offset));
  return length;
}
