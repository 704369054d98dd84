import { KiB } from '../../src/base/limits.ts';
import { isUnicode } from '../../src/base/names.ts';
import type { Adapter } from '../adapter.ts';
import { DOS_TIME_RANGE, MEMBER_BYTES } from '../lzh-family/limits.ts';
import { beginsArchive, COMMENT_BYTES } from './signature.ts';

const PATH_BYTES = 254;

export const zoo: Adapter = {
  name: 'zoo',
  extensions: ['.zoo'],
  holds: 'members',
  keeps: {
    types: ['file'],
    modes: true,
    timeStep: 2,
    timeRange: DOS_TIME_RANGE,
    memberBytes: MEMBER_BYTES,
    commentBytes: COMMENT_BYTES,
    name: ({ path }) => isUnicode(path) && Buffer.byteLength(path) <= PATH_BYTES,
  },
  window: () => 8 * KiB,
  pipes: { write: false, read: false },
  recognizes: beginsArchive,
  builtin: async () => (await import('./builtin.ts')).builtin,
  program: async () => (await import('../programs/zoo.ts')).zooProgram(zoo),
  prefersProgram: true,
};
