// Codes one piece, byte by byte. Encoder and decoder run the same model; only the range coder differs.
import { initBitHistories } from './bit-history';
import { aimByteModel, codeByte, initByteModel } from './byte-model';
import { initContextMap } from './context-map';
import { initCounters } from './counter';
import { aimGate, initGate, predictMiss, trainGate } from './gate';
import { coded, INCOMING, NODES, OTHER_INPUTS, PLAIN } from './layout';
import { initLogistic, squash } from './logistic';
import { lengthClass, mainAt, mainLength, mainMisses, updateMatches } from './matches';
import { initMixer } from './mixer';
import { append, byteAt } from './past';
import { prefetch } from './prefetch';
import { beginCoding, codeBit, codedLength } from './range-coder';
import { chooseVariant, observe } from './variants';
import { initWords } from './words';

export { reserve } from './layout';
export { finishEncoding } from './range-coder';

/** The gate is asked once the main match is this long. */
const GATE_LENGTH = 8;
/** The gate codes its answer if the logit of a miss is under this: about one in forty. */
const SURE_LOGIT = -950;
/** Trust in the main match: 0 without one, up to 12 by its length, then this, then up to 31 as the gate judges. */
const KNOWN_WRONG: u32 = 13;

/** Whether the gate alone coded the last byte. */
let resting = false;

export function treeAt(): u32 {
  return NODES;
}

export function incomingAt(): u32 {
  return INCOMING;
}

export function plainAt(): u32 {
  return PLAIN;
}

export function codedAt(): u32 {
  return coded;
}

export function begin(variant: i32, decoding: bool): void {
  const contexts = chooseVariant(variant);
  initLogistic();
  initCounters();
  initBitHistories();
  initContextMap(contexts);
  initMixer(OTHER_INPUTS + 2 * contexts);
  initGate();
  initByteModel();
  initWords();
  beginCoding(decoding);
}

/** Returns how many coded bytes have been used. */
export function codeBytes(count: u32): u32 {
  for (let at: u32 = 0; at < count; at++) {
    const byte = codeNext(load<u8>(at, INCOMING));
    append(byte);
    updateMatches(byte, resting);
    observe(byte);
  }
  return codedLength();
}

function codeNext(known: u32): u32 {
  const expected = byteAt(mainAt);
  const isGated = mainAt !== 0 && mainLength >= GATE_LENGTH;
  if (isGated) aimGate(expected);
  if (!resting) aimByteModel();
  prefetch();
  if (!isGated) return codeFully(known, trustByLength());
  const logit = predictMiss(expected);
  const isSure = logit < SURE_LOGIT;
  let byte = expected;
  if (isSure && !codeBit(i32(known !== expected), squash(logit))) resting = true;
  else byte = codeFully(known, isSure ? KNOWN_WRONG : KNOWN_WRONG + 1 + max(((512 - logit) * 3) >> 8, 0));
  trainGate(i32(byte !== expected));
  return byte;
}

function trustByLength(): u32 {
  return mainAt ? 1 + min(lengthClass(mainLength) >> 1, 3) * 3 + min(popcnt(mainMisses) >> 1, 2) : 0;
}

function codeFully(known: u32, trust: u32): u32 {
  if (resting) {
    aimByteModel();
    prefetch();
    resting = false;
  }
  return codeByte(known, trust);
}
