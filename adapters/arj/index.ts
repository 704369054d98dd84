import type { Entry } from '../../src/base/entry.ts';
import { isUnicode } from '../../src/base/names.ts';
import type { Adapter } from '../adapter.ts';
import { MEMBER_BYTES, UNIX_TIME_RANGE } from '../lzh-family/limits.ts';
import { COMMENT_BYTES, findMainHeader } from './signature.ts';

/** Other readers cut longer ones. */
const NAME_BYTES = 255;

function keepsName({ path, target = '' }: Entry): boolean {
  return [path, target].every((name) => isUnicode(name) && Buffer.byteLength(name) <= NAME_BYTES);
}

export const arj: Adapter = {
  name: 'arj',
  extensions: ['.arj'],
  holds: 'members',
  keeps: {
    types: ['file', 'folder', 'symlink', 'hardlink', 'fifo'],
    modes: true,
    timeStep: 1,
    timeRange: UNIX_TIME_RANGE,
    memberBytes: MEMBER_BYTES,
    commentBytes: COMMENT_BYTES,
    name: keepsName,
  },
  window: () => 26624,
  pipes: { write: false, read: true },
  recognizes: (head) => findMainHeader(head) !== undefined,
  builtin: async () => (await import('./builtin.ts')).builtin,
  program: async () => (await import('../programs/arj.ts')).arjProgram(arj),
  prefersProgram: true,
};
