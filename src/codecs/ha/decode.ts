import { damaged } from '../../base/errors.ts';
import { KiB } from '../../base/limits.ts';
import { type Chunks, rechunk } from '../../base/member.ts';
import { borrowMachine, copyOutput, type HaMethod, inputOf, type Machine, returnMachine } from './machine.ts';

const STEP = 32 * KiB;
/** More bytes than any one symbol or token takes. */
const MARGIN = 32;
/** The coder looks this many bytes past the end of its data. */
const OVERREAD = 2;

/** Decodes up to the end mark, which must come after exactly `size` bytes. */
export async function* decodeHa(chunks: Chunks, method: HaMethod, size: number): AsyncGenerator<Buffer> {
  const machine = borrowMachine(method);
  try {
    let missing = size;
    for await (const bitLimit of feed(machine, chunks)) {
      while (machine.decoderState() === 0 && machine.bitsRead() <= bitLimit) {
        const length = machine.decode(bitLimit);
        missing -= length;
        if (missing < 0) throw damaged('a member is longer than its header says');
        if (length > 0) yield copyOutput(machine, length);
      }
      if (machine.decoderState() !== 0) break;
    }
    if (machine.decoderState() !== 1 || missing > 0) throw damaged("a member's data does not decode");
  } finally {
    returnMachine(machine);
  }
}

/** Refills the machine's input, each time yielding the last bit at which it may begin another symbol. */
async function* feed(machine: Machine, chunks: Chunks): AsyncGenerator<number> {
  let length = 0;
  let started = false;
  const add = (bytes: Uint8Array): void => {
    const read = started ? machine.bitsRead() >>> 3 : 0;
    const input = inputOf(machine).copyWithin(0, read, length);
    length -= read;
    input.set(bytes, length);
    length += bytes.length;
    input.fill(0, length, length + MARGIN);
    if (started) machine.rewindInput();
    else machine.startDecoding();
    started = true;
  };
  for await (const piece of rechunk(chunks, STEP)) {
    add(piece);
    yield (length - MARGIN) * 8;
  }
  if (started) yield (length + OVERREAD) * 8;
}
