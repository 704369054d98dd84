import { KiB } from '../../src/base/limits.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Adapter } from '../adapter.ts';

/** A member, an empty archive, or the marks that PKZIP puts before an archive that it was ready to split. */
const ARCHIVE_START = /^(PK\x07\x08|PK00)?PK\x03\x04|^PK\x05\x06/;
const PROGRAM_START = /^(MZ|\x7fELF|#!)/;
const LOCAL_HEADER = /PK\x03\x04[\x0a-\x3f][\x00\x03]..[\x00-\x63]\x00/s;

function recognizes(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 8);
  return ARCHIVE_START.test(start) || (PROGRAM_START.test(start) && LOCAL_HEADER.test(head.toString('latin1')));
}

export const zip: Adapter = {
  name: 'zip',
  extensions: ['.zip'],
  holds: 'members',
  keeps: {
    types: ['file', 'folder', 'symlink'],
    modes: true,
    timeStep: 1,
    timeRange: [0, 2 ** 32 - 1],
    memberBytes: Number.MAX_SAFE_INTEGER,
    commentBytes: 0xffff,
    // A folder called c: would be taken for a drive.
    name: ({ path }) => nameToBytes(path).length < 0xffff && !/^[a-z]:\//i.test(path),
  },
  window: () => 32 * KiB,
  // Modes and links are known only from the directory at the end, so reading needs a file.
  pipes: { write: true, read: false },
  recognizes,
  builtin: async () => ({
    write: async (...job) => (await import('./write.ts')).writeZip(...job),
    open: async (...job) => (await import('./read.ts')).openZip(...job),
  }),
  program: async () => (await import('../programs/zip.ts')).zipProgram(zip),
};
