import type { Adapter } from '../adapter.ts';
import { DOS_TIME_RANGE, MEMBER_BYTES } from '../lzh-family/limits.ts';
import { ENCRYPTED_SIGNATURE, SIGNATURE } from './layout.ts';
import { keepsPath } from './names.ts';

function recognizes(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 4);
  // Three letters alone could begin a text, or the first name in a tar.
  const isEncrypted = start.startsWith(ENCRYPTED_SIGNATURE) && head.subarray(0, 100).some((byte) => byte > 127);
  return start === SIGNATURE || isEncrypted;
}

export const uc2: Adapter = {
  name: 'uc2',
  extensions: ['.uc2'],
  holds: 'members',
  keeps: {
    types: ['file', 'folder'],
    modes: false,
    timeStep: 2,
    timeRange: DOS_TIME_RANGE,
    memberBytes: MEMBER_BYTES,
    commentBytes: 0,
    name: ({ path, type }) => keepsPath(path, type === 'folder'),
  },
  window: () => 64000,
  pipes: { write: false, read: false },
  recognizes,
  builtin: async () => ({
    write: async (...job) => (await import('./write.ts')).writeUc2(...job),
    open: async (...job) => (await import('./read.ts')).openUc2(...job),
    needsProgram: async (...job) => (await import('./read.ts')).needsProgram(...job),
  }),
  program: async () => (await import('../programs/uc2.ts')).uc2Program(uc2),
  prefersProgram: true,
};
