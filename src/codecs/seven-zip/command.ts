import { createRequire } from 'node:module';
import { compileWasm } from '../../base/built-files.ts';

/** What one run of 7-Zip reads and writes. It sees no real file. */
export interface Channel {
  /** The length of the file `in`. Without it the input is standard input, which is read in order. */
  size: number | undefined;
  /** Fills `target`, or its start, and returns the count: 0 only at the end. */
  read(target: Uint8Array, position: number): number;
  /** Takes standard output. The bytes are valid only during the call. */
  write(bytes: Uint8Array): void;
}

export interface Outcome {
  ok: boolean;
  /** What 7-Zip said on standard error. */
  complaint: string;
  /** The file `out`, if the command made one. */
  made: Uint8Array | undefined;
}

type Transfer = (stream: unknown, heap: Int8Array, at: number, length: number, position: number) => number;

/** The parts of Emscripten's memory file system that are redirected here; 7z-wasm's own types lack them. */
interface MemoryFile {
  contents: Uint8Array;
  usedBytes: number;
  stream_ops: { read?: Transfer; write?: Transfer };
}

interface Instance {
  callMain(args: string[]): number | undefined;
  FS: {
    create(path: string): MemoryFile;
    findObject(path: string): MemoryFile | null;
    getStream(descriptor: number): Pick<MemoryFile, 'stream_ops'>;
  };
}

/** A fresh instance for each command: one that has failed cannot be trusted, and its memory never shrinks. */
function instantiate(complain: (line: string) => void): Promise<Instance> {
  const require = createRequire(import.meta.url);
  const module = compileWasm('7z-wasm/7zz.wasm');
  return require('7z-wasm')({
    thisProgram: '7zz',
    stdin: () => null,
    print: () => {},
    printErr: complain,
    instantiateWasm: (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) =>
      done(new WebAssembly.Instance(module, imports)),
  });
}

function connect({ FS }: Instance, channel: Channel): void {
  const read: Transfer = (_, heap, at, length, position) =>
    channel.read(new Uint8Array(heap.buffer, at, length), position);
  const write: Transfer = (_, heap, at, length) => {
    channel.write(new Uint8Array(heap.buffer, at, length));
    return length;
  };
  const input =
    channel.size === undefined ? FS.getStream(0) : Object.assign(FS.create('in'), { usedBytes: channel.size });
  input.stream_ops = { ...input.stream_ops, read };
  FS.getStream(1).stream_ops = { write };
}

/** Runs a 7-Zip command line on this thread, which it blocks. What the channel throws stops it and is thrown on. */
export async function runSevenZip(args: string[], channel: Channel): Promise<Outcome> {
  const lines: string[] = [];
  const instance = await instantiate((line) => lines.push(line));
  connect(instance, channel);
  // Emscripten sets the process's exit code to the command's.
  const { exitCode } = process;
  let ok = false;
  try {
    ok = instance.callMain([...args, '-bso0', '-bsp0', '-y']) === 0;
  } catch (error) {
    // 7z-wasm is built without `catch`, so a C++ exception arrives here, as a number or a record.
    if (error instanceof Error && !(error instanceof WebAssembly.RuntimeError)) throw error;
  } finally {
    process.exitCode = exitCode;
  }
  const out = instance.FS.findObject('out');
  return { ok, complaint: lines.join('\n'), made: out?.contents?.subarray(0, out.usedBytes) };
}

/** Runs an `a` command that packs `bytes` as the file `in`, and returns the archive. */
export async function packWithSevenZip(bytes: Uint8Array, switches: string[]): Promise<Buffer> {
  const { ok, complaint, made } = await runSevenZip(['a', '-sae', '-si', ...switches, 'out'], {
    size: undefined,
    read: (target, position) => copyPart(bytes, position, target),
    write: () => {},
  });
  if (!ok || !made) throw new Error(`7-Zip could not compress: ${complaint.trim() || 'out of memory'}`);
  return Buffer.from(made.buffer, made.byteOffset, made.length);
}

export function copyPart(source: Uint8Array, position: number, target: Uint8Array): number {
  const part = source.subarray(position, position + target.length);
  target.set(part);
  return part.length;
}
