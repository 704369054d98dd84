/** Work for the pool. Its input and output must survive structured cloning. */
export interface Task<In, Out> {
  name: string;
  run(input: In): Out | Promise<Out>;
}

/** A task is the default export of a file called `<name>.task.ts`, which is how the build and the workers find it. */
export function defineTask<In, Out>(name: string, run: (input: In) => Out | Promise<Out>): Task<In, Out> {
  return { name, run };
}

/** Cloning turns a Buffer into a Uint8Array; this turns it back without copying. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Cloning a view copies all that lies under it, so cut a view loose before sending it. */
export function ownBytes(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const whole = bytes.length === bytes.buffer.byteLength && bytes.buffer instanceof ArrayBuffer;
  return whole ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}

/** The memory under the large byte arrays in a message, which can then be moved instead of copied. */
export function movable(message: unknown, depth = 3, found = new Set<ArrayBuffer>()): ArrayBuffer[] {
  if (ArrayBuffer.isView(message)) {
    if (message.byteLength >= 65536 && message.buffer instanceof ArrayBuffer) found.add(message.buffer);
  } else if (typeof message === 'object' && message !== null && depth > 0) {
    const values = Object.values(message);
    if (values.length <= 64) for (const value of values) movable(value, depth - 1, found);
  }
  return depth === 3 ? [...found] : [];
}
