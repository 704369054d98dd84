import { wasmModule } from '../../base/built-files.ts';
import { sum } from '../../base/sum.ts';

/** The hot loops of the solid stage; `assembly/` says what each does. Positions are addresses in `memory`. */
interface Exports {
  memory: WebAssembly.Memory;
  INPUT: { value: number };
  REPEATS: { value: number };
  listFeatures(from: number, end: number, bits: number, limit: number, out: number, room: number): number;
  findCut(from: number, end: number, bits: number, limit: number): number;
  beginRepeats(length: number, table: number, slotBits: number, bits: number, window: number, shortest: number): void;
  findRepeats(): number;
}

/** Valid until the next call of `loadKernel` on this thread. */
export interface Loaded {
  kernel: Exports;
  memory: Uint8Array;
  /** Where the input starts and ends, and where the spare bytes start. */
  start: number;
  end: number;
  spare: number;
}

const PAGE = 65536;
/** The loops read whole vectors, so a little past the input. */
const OVERREAD = 64;

let loaded: Pick<Loaded, 'kernel' | 'memory' | 'start'> | undefined;

/** Puts the pieces, joined, into the kernel's memory, with room for `spareBytes` after them. */
export function loadKernel(pieces: readonly Uint8Array[], spareBytes = 0): Loaded {
  if (!loaded) {
    const kernel = new WebAssembly.Instance(wasmModule('anchors')).exports as unknown as Exports;
    loaded = { kernel, memory: new Uint8Array(0), start: kernel.INPUT.value };
  }
  const { kernel, start } = loaded;
  const end = start + sum(pieces, ({ length }) => length);
  const spare = (end + 2 * OVERREAD) & -OVERREAD;
  if (spare + spareBytes > loaded.memory.length) {
    kernel.memory.grow(Math.max(0, Math.ceil((spare + spareBytes - kernel.memory.buffer.byteLength) / PAGE)));
    loaded.memory = new Uint8Array(kernel.memory.buffer);
  }
  const { memory } = loaded;
  let at = start;
  for (const piece of pieces) {
    memory.set(piece, at);
    at += piece.length;
  }
  return { kernel, memory, start, end, spare };
}
