import type { Entry } from '../../src/base/entry.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Adapter } from '../adapter.ts';
import { MEMBER_BYTES, UNIX_TIME_RANGE } from '../lzh-family/limits.ts';
import { FIRST_ENTRY, looksLikeEntry, SEPARATOR, SIGNATURE } from './header.ts';

/** The format has no limit, but HA itself may crash on a folder or a name that is longer. */
const LONGEST_PART = 31;

function keepsName({ path }: Entry): boolean {
  const bytes = nameToBytes(path);
  const folderBytes = bytes.lastIndexOf('/') + 1;
  return !bytes.includes(SEPARATOR) && Math.max(folderBytes, bytes.length - folderBytes) <= LONGEST_PART;
}

function recognizes(head: Buffer): boolean {
  if (head.toString('latin1', 0, 2) !== SIGNATURE) return false;
  return head.length === FIRST_ENTRY ? head.readUInt16LE(2) === 0 : looksLikeEntry(head.subarray(FIRST_ENTRY));
}

export const ha: Adapter = {
  name: 'ha',
  extensions: ['.ha'],
  holds: 'members',
  keeps: {
    types: ['file', 'folder', 'symlink', 'fifo'],
    modes: true,
    timeStep: 1,
    timeRange: UNIX_TIME_RANGE,
    memberBytes: MEMBER_BYTES,
    commentBytes: 0,
    name: keepsName,
  },
  // HSC predicts from the last four bytes and copies nothing.
  window: (effort) => (effort === 'fast' ? 31200 : 0),
  pipes: { write: false, read: false },
  recognizes,
  builtin: async () => ({
    write: async (...job) => (await import('./write.ts')).writeHa(...job),
    open: async (...job) => (await import('./read.ts')).openHa(...job),
  }),
  program: async () => (await import('../programs/ha.ts')).haProgram(ha),
  prefersProgram: true,
  // ha reads the whole archive again for every file that it adds.
  programMembers: 200,
};
