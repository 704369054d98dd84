import { bufferInput } from '../../src/base/input.ts';
import { collect } from '../../src/base/member.ts';
import { testRun } from './run.ts';

export const SOME_TIME = 1_600_000_000_000_000_000n;

/** Members from literals such as `{ path: 'a.txt', data: 'text' }` and `{ path: 'd', type: 'folder' }`. */
export async function* membersOf(literals) {
  for (const { data = '', unsized, ...fields } of literals) {
    const bytes = Buffer.from(data);
    const mode = (fields.type ?? 'file') === 'file' ? 0o644 : 0o755;
    const entry = { type: 'file', size: unsized ? 0 : bytes.length, mtimeNs: SOME_TIME, mode, ...fields };
    yield { entry, unsized, content: () => (bytes.length > 0 ? [bytes] : []) };
  }
}

/** Each member's entry with its `data`, or with the `error` that reading it gave. */
export async function readMembers(members) {
  const found = [];
  for await (const member of members) {
    try {
      found.push({ ...member.entry, data: await collect(member.content()) });
    } catch (error) {
      found.push({ ...member.entry, error });
    }
  }
  return found;
}

export function memoryOutput(seekable = true) {
  const chunks = [];
  const patches = [];
  return {
    position: 0,
    seekable,
    async write(bytes) {
      chunks.push(bytes);
      this.position += bytes.length;
    },
    async patch(position, bytes) {
      if (!seekable) throw new Error('a pipe cannot be patched');
      patches.push([position, bytes]);
    },
    bytes() {
      const all = Buffer.concat(chunks);
      for (const [position, bytes] of patches) all.set(bytes, position);
      return all;
    },
  };
}

export async function writeArchive(engine, literals, settings = {}) {
  const output = memoryOutput();
  await engine.write(membersOf(literals), output, testRun(settings));
  return output.bytes();
}

export async function readArchive(engine, bytes, settings = {}) {
  const archive = await engine.open(bufferInput(bytes), testRun(settings));
  return readMembers(archive.members(() => true));
}
