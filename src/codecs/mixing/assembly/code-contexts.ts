// The contexts for programs: machine code, with tables and strings between it.
import { setContext } from './context-map';
import { followers } from './followers';
import { PLAIN } from './layout';
import { mainAt, rivalAt } from './matches';
import { byteAt, hash, hashRecent, position, recent } from './past';
import { phase, recordByte, recordTrend } from './records';
import { guessByCode, guessByNeighbours, isInAddress, source } from './relocation';
import { word } from './words';
import { fieldState, form, formBeforeLast, instruction, lastForm, opcodes } from './x86-parser';

export const X86_CONTEXTS = 16;

export function setX86Contexts(): void {
  const four = u32(recent);
  const last = four & 255;
  const place = (form() << 5) | fieldState();
  setContext(0, recordByte(0) | (phase << 8));
  setContext(1, recordTrend());
  setContext(2, four & 0xffff00);
  setContext(3, followers() | (last << 16));
  if (isInAddress()) {
    setContext(4, hash(guessByNeighbours(), 1));
    setContext(5, hash(guessByCode(), 2));
    setContext(6, hash(source, instruction));
  } else {
    setContext(4, byteAt(mainAt) | (byteAt(rivalAt) << 8) | (fieldState() << 16));
    setContext(5, hash(word, last));
    setContext(6, byteAt(mainAt) | (((last - byteAt(mainAt - 1)) & 255) << 8) | (byteAt(mainAt + 1) << 16));
  }
  setContext(7, place);
  setContext(8, (four & 0xff000000) | (position & 3));
  setContext(9, hash(instruction, lastForm));
  setContext(10, hash(place, opcodes & 0xffffff));
  setContext(11, hash(instruction, hash(lastForm, formBeforeLast)));
  setContext(12, last);
  setContext(13, four & 0xffffff);
  setContext(14, four);
  setContext(15, hashRecent(6));
}

/** The field of the instruction or, in an address, how the guesses are doing. */
export function x86Scene(): u32 {
  if (!isInAddress()) return fieldState();
  const byNeighbours = guessByNeighbours();
  const byCode = guessByCode();
  return 32 + (byNeighbours >> 8) * 4 + ((byCode >> 8) & 1) * 2 + u32(byCode === byNeighbours);
}

/** Replaces five of the binary contexts. An instruction is a word: opcode at the top, registers at the bottom. */
export function setArm64Contexts(): void {
  const done = position & 3;
  const partial = ((u32(recent) & ((1 << (8 * done)) - 1)) << 2) | done;
  const last = load<u32>(PLAIN - 4 + position - done);
  const beforeLast = load<u32>(PLAIN - 8 + position - done);
  setContext(2, hash(partial, last >> 22));
  setContext(4, hash(partial, last & 0x3ff));
  setContext(5, hash(partial, (last >> 24) | ((beforeLast >> 24) << 8)));
  setContext(8, partial);
  setContext(15, hash(partial, (last & 0xff00001f) | ((beforeLast & 31) << 8)));
}
