import type { EntryType } from '../../base/entry.ts';

/** All that 7-Zip restores. */
export const ENTRY_TYPES: readonly EntryType[] = ['file', 'folder', 'symlink'];
