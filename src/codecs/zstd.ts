import { damaged } from '../base/errors.ts';
import { KiB } from '../base/limits.ts';
import { asBuffer } from '../base/task.ts';

type Sink = (chunk: Buffer) => void;

interface Context {
  data(chunk: Buffer, sink: Sink): void;
  end(sink: Sink): void;
}

interface Addon {
  Compressor: new (level: number) => Context;
  Decompressor: new () => Context;
}

/** Little enough that even the densest input cannot expand far before its length is looked at. */
const FEED_BYTES = 16 * KiB;

let addon: Promise<Addon | undefined> | undefined;

/** Only its contexts are used: its one-shot calls share one among all threads. Undefined where it has no binary. */
function loadAddon(): Promise<Addon | undefined> {
  addon ??= import('@cloudpss/zstd/napi').then(
    (library) => library._NapiBindings as unknown as Addon,
    () => undefined,
  );
  return addon;
}

/** Kept for the next frame, because the garbage collector does not see how much memory a context holds. */
const compressors = new Map<number, Context>();

/** One frame, with no checksum. */
export async function encodeZstd(bytes: Buffer, level: number): Promise<Buffer> {
  const native = await loadAddon();
  if (!native) return asBuffer((await import('@cloudpss/zstd/wasm')).compress(bytes, level));
  const context = compressors.get(level) ?? new native.Compressor(level);
  const chunks: Buffer[] = [];
  compressors.delete(level);
  context.data(bytes, (chunk) => chunks.push(chunk));
  context.end((chunk) => chunks.push(chunk));
  compressors.set(level, context);
  return Buffer.concat(chunks);
}

/** Exactly `size` bytes. */
export async function decodeZstd(packed: Buffer, size: number): Promise<Buffer> {
  const native = await loadAddon();
  const bytes = Buffer.allocUnsafeSlow(size);
  let length = 0;
  const sink = (chunk: Uint8Array): void => {
    if (length + chunk.length <= size) bytes.set(chunk, length);
    length += chunk.length;
  };
  const wasm = native ? undefined : await import('@cloudpss/zstd/wasm');
  try {
    if (wasm) sink(wasm.decompress(packed));
    const context = native && new native.Decompressor();
    for (let at = 0; context && at < packed.length && length <= size; at += FEED_BYTES) {
      context.data(packed.subarray(at, at + FEED_BYTES), sink);
    }
  } catch {
    throw damaged('zstd data does not decode');
  }
  if (length !== size) throw damaged('zstd data has the wrong length');
  return bytes;
}
