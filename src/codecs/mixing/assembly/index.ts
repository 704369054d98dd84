// Codes one piece, byte by byte. Encoder and decoder run the same model; only the range coder differs.
import { BINARY_CONTEXTS, setBinaryContexts } from './binary-contexts';
import { initBitHistories } from './bit-history';
import { codeByte } from './byte-model';
import { initContextMap } from './context-map';
import { initCounters } from './counter';
import { initGate, predictMiss, trainGate } from './gate';
import { coded, INCOMING, NODES, OTHER_INPUTS, P, PLAIN } from './layout';
import { initLogistic, squash } from './logistic';
import { mainAt, mainLength, mainMisses, updateMatches } from './matches';
import { initMixer } from './mixer';
import { append, byteAt, position } from './past';
import { beginCoding, codeBit, codedLength } from './range-coder';
import {
  initText,
  setTextContexts,
  TEXT_CONTEXTS,
  textDetail,
  textScene,
  textSituation,
  updateText,
} from './text-contexts';

export { reserve } from './layout';
export { finishEncoding } from './range-coder';

const TEXT = 1;

let variant = 0;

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

export function begin(chosenVariant: i32, decoding: bool): void {
  variant = chosenVariant;
  const contexts = variant === TEXT ? TEXT_CONTEXTS : BINARY_CONTEXTS;
  initLogistic();
  initCounters();
  initBitHistories();
  initContextMap(contexts);
  initMixer(OTHER_INPUTS + 2 * contexts);
  initGate();
  initText();
  beginCoding(decoding);
}

/** Returns how many coded bytes have been used. */
export function codeBytes(count: u32): u32 {
  for (let at: u32 = 0; at < count; at++) {
    const byte = codeNext(load<u8>(at, INCOMING));
    append(byte);
    updateMatches(byte);
    updateText(byte);
  }
  return codedLength();
}

function codeNext(known: u32): u32 {
  const expected = byteAt(mainAt);
  const gated = mainAt !== 0 && mainLength >= 4 + P(17);
  let trust: u32 = mainAt ? 1 + min(mainLength, 3) * 3 + min(popcnt(mainMisses) >> 1, 2) : 0;
  if (gated) {
    const logit = predictMiss(expected, textSituation());
    trust = 14 + min(max((512 - logit) >> 7, 0), 17);
    if (logit < -1400 + P(18)) {
      trust = 13;
      if (!codeBit(i32(known !== expected), squash(logit))) {
        trainGate(0);
        return expected;
      }
    }
  }
  store<i32>(8000, load<i32>(8000) + 1);
  if (variant === TEXT) setTextContexts();
  else setBinaryContexts();
  const byte = codeByte(known, trust, variant === TEXT ? textScene() : position & 7, textDetail());
  if (gated) trainGate(i32(byte !== expected));
  return byte;
}
