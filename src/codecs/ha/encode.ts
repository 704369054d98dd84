import { KiB } from '../../base/limits.ts';
import { type Chunks, rechunk } from '../../base/member.ts';
import { type Lz77Format, parseLz77 } from '../lz77.ts';
import { borrowMachine, copyOutput, type HaMethod, inputOf, type Machine, returnMachine } from './machine.ts';

const HSC_STEP = 64 * KiB;
const ASC_STEP = 256 * KiB;
const LONGEST = 786;
const FIRST_DISTANCE = 256 + 64;

/** Literals and length classes, then distance classes. The parser's prices come near what the adaptive models pay. */
const ASC: Lz77Format = {
  window: 31200,
  maxLength: LONGEST,
  mainSymbols: FIRST_DISTANCE,
  extraBits: Uint8Array.from({ length: FIRST_DISTANCE + 16 }, (_, symbol) => {
    if (symbol >= FIRST_DISTANCE) return Math.max(symbol - FIRST_DISTANCE - 1, 0);
    return symbol >= 256 + 16 ? 4 : 0;
  }),
  lengthSymbol: (length) => 256 + (length === LONGEST ? 15 : length < 18 ? length - 3 : 16 + ((length - 18) >> 4)),
  distanceSymbol: (distance) => FIRST_DISTANCE + 32 - Math.clz32(distance - 1),
};

/** Yields after each short stretch of work, perhaps no bytes. HSC has no choices, so it equals HA's own output. */
export async function* encodeHa(chunks: Chunks, method: HaMethod): AsyncGenerator<Buffer> {
  const machine = borrowMachine(method);
  try {
    let history: Buffer = Buffer.alloc(0);
    for await (const piece of rechunk(chunks, method === 'hsc' ? HSC_STEP : ASC_STEP)) {
      if (method === 'hsc') {
        inputOf(machine).set(piece);
        machine.encodeBytes(piece.length);
      } else {
        encodeTokens(machine, parseLz77(Buffer.concat([history, piece]), history.length, ASC, 'normal'));
        history = piece.subarray(-ASC.window);
      }
      yield copyOutput(machine, machine.takeOutput());
    }
    machine.encodeEnd();
    yield copyOutput(machine, machine.takeOutput());
  } finally {
    returnMachine(machine);
  }
}

function encodeTokens(machine: Machine, tokens: Uint32Array): void {
  const room = machine.INPUT_BYTES.value / 4;
  for (let at = 0; at < tokens.length; at += room) {
    const some = tokens.subarray(at, at + room);
    new Uint32Array(machine.memory.buffer, machine.INPUT.value, room).set(some);
    machine.encodeTokens(some.length);
  }
}
