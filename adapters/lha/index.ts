import type { Entry } from '../../src/base/entry.ts';
import { KiB } from '../../src/base/limits.ts';
import { isUnicode } from '../../src/base/names.ts';
import type { Adapter } from '../adapter.ts';
import { MEMBER_BYTES, UNIX_TIME_RANGE } from '../lzh-family/limits.ts';
import { beginsHeader } from './signature.ts';

/** LHa for UNIX cuts longer names. */
const NAME_BYTES = 1023;

function keepsName({ path, type, target }: Entry): boolean {
  if (type === 'symlink' && path.includes('|')) return false;
  const stored = type === 'symlink' ? `${path}|${target}` : `${path}${type === 'folder' ? '/' : ''}`;
  return isUnicode(stored) && Buffer.byteLength(stored) <= NAME_BYTES;
}

export const lha: Adapter = {
  name: 'lha',
  extensions: ['.lzh', '.lha'],
  holds: 'members',
  keeps: {
    types: ['file', 'folder', 'symlink'],
    modes: true,
    timeStep: 1,
    timeRange: UNIX_TIME_RANGE,
    memberBytes: MEMBER_BYTES,
    commentBytes: 0,
    name: keepsName,
  },
  window: () => 8 * KiB,
  pipes: { write: false, read: true },
  // An archive without members is its end mark alone.
  recognizes: (head) => beginsHeader(head) || (head.length === 1 && head[0] === 0),
  builtin: async () => (await import('./builtin.ts')).builtin,
  program: async () => (await import('../programs/lha.ts')).lhaProgram(lha),
  prefersProgram: true,
};
