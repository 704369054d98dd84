import { wasmModule } from '../../base/built-files.ts';

export type HaMethod = 'asc' | 'hsc';

/** The WebAssembly module, which holds the state of one stream. */
export interface Machine extends Record<'INPUT' | 'INPUT_BYTES' | 'OUTPUT' | 'OUTPUT_BYTES', { value: number }> {
  memory: WebAssembly.Memory;
  begin(hsc: boolean): void;
  encodeBytes(count: number): void;
  encodeTokens(count: number): void;
  encodeEnd(): void;
  takeOutput(): number;
  startDecoding(): void;
  decode(bitLimit: number): number;
  /** 0 while it goes on, 1 after the end mark, 2 after an impossible token. */
  decoderState(): number;
  bitsRead(): number;
  rewindInput(): void;
}

const PAGE = 65536;
/** A fresh one costs far more than a small member does. */
let idle: Machine | undefined;

export function borrowMachine(method: HaMethod): Machine {
  const machine = idle ?? createMachine();
  idle = undefined;
  machine.begin(method === 'hsc');
  return machine;
}

export function returnMachine(machine: Machine): void {
  idle = machine;
}

function createMachine(): Machine {
  const machine = new WebAssembly.Instance(wasmModule('ha')).exports as unknown as Machine;
  // The last page is for a copy that runs past the end of the output.
  machine.memory.grow(Math.ceil((machine.OUTPUT.value + machine.OUTPUT_BYTES.value) / PAGE) + 1);
  return machine;
}

export function inputOf({ memory, INPUT, INPUT_BYTES }: Machine): Uint8Array {
  return new Uint8Array(memory.buffer, INPUT.value, INPUT_BYTES.value);
}

export function copyOutput({ memory, OUTPUT }: Machine, length: number): Buffer {
  return Buffer.from(new Uint8Array(memory.buffer, OUTPUT.value, length));
}
