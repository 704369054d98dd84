import { wasmModule } from '../../base/built-files.ts';

interface Kernel {
  memory: WebAssembly.Memory;
  addStripes(length: number): void;
  finish(length: number): number;
}

const STRIPE_BYTES = 32;

/** The low 32 bits of XXH64, which are zstd's checksum. */
export function xxh64Low(bytes: Uint8Array): number {
  const kernel = new WebAssembly.Instance(wasmModule('xxh64')).exports as unknown as Kernel;
  kernel.memory.grow(1);
  const page = new Uint8Array(kernel.memory.buffer);
  const whole = bytes.length - (bytes.length % STRIPE_BYTES);
  for (let at = 0; at < whole; at += page.length) {
    const part = bytes.subarray(at, Math.min(at + page.length, whole));
    page.set(part);
    kernel.addStripes(part.length);
  }
  page.set(bytes.subarray(whole));
  return kernel.finish(bytes.length - whole) >>> 0;
}
