import { TUNING } from '../../src/codecs/streams/tuning.ts';
import { ENTRY_TYPES } from '../../src/formats/7z/entry-types.ts';
import type { Adapter } from '../adapter.ts';

const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

export const sevenZip: Adapter = {
  name: '7z',
  extensions: ['.7z'],
  holds: 'members',
  keeps: {
    types: ENTRY_TYPES,
    modes: true,
    timeStep: 1e-7,
    timeRange: [-SECONDS_FROM_1601_TO_1970, 2 ** 39],
    memberBytes: Number.MAX_SAFE_INTEGER,
    commentBytes: 0,
    name: () => true,
  },
  window: (effort) => TUNING.lzma2[effort].window,
  // The first bytes point to the header, which comes last.
  pipes: { write: false, read: false },
  recognizes: (head) => head.toString('hex', 0, 6) === '377abcaf271c',
  builtin: async () => ({
    write: async (...job) => (await import('./write.ts')).writeSevenZip(...job),
    open: async (...job) => (await import('./read.ts')).openSevenZip(...job),
  }),
  program: async () => (await import('../programs/7z.ts')).sevenZipProgram(sevenZip),
};
