import type { Entry } from '../base/entry.ts';
import { byPath } from '../base/names.ts';
import { breathe, type Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { choiceOf, readableMembers, reportUnmatched } from './choose.ts';
import { openArchive } from './open/open.ts';
import type { ChooseOptions, Listing, OpenOptions } from './options.ts';

export function listArchive(options: ChooseOptions): Promise<Listing> {
  return withRun(options, async (run) => {
    const choice = await choiceOf(options, run);
    const all = await readListing(options, run);
    if (choice.learn) for (const entry of all.entries) choice.learn(entry);
    const entries = all.entries.filter((entry) => choice.wanted(entry)).sort(byPath);
    reportUnmatched(choice, entries.length > 0, run);
    return { ...all, entries, warnings: run.warnings };
  });
}

/** Every entry, in stored order. To `verify` is to pass over the index. */
export async function readListing(
  options: OpenOptions,
  run: Run,
  purpose: 'list' | 'verify' = 'list',
): Promise<Omit<Listing, 'warnings'>> {
  const archive = await openArchive(options, run, purpose);
  try {
    const entries: Entry[] = [];
    // A tarball may name a folder several times, so that every tar restores it; the last counts.
    const folders = new Map<string, Entry>();
    for await (const { entry } of readableMembers(archive, () => false, run)) {
      await breathe(run.signal);
      if (entry.type === 'folder') folders.set(entry.path, entry);
      else entries.push(entry);
    }
    const { path, archiver, stream, comment = null } = archive;
    return { archive: path, archiver, stream, comment, entries: [...folders.values(), ...entries] };
  } finally {
    await archive.close();
  }
}
