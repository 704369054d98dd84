import { resolve } from 'node:path';
import type { Member } from '../base/member.ts';
import type { Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import type { MemberChoice } from '../select/members.ts';
import { choiceOf, readableMembers, reportUnmatched } from './choose.ts';
import { consentOf } from './consent.ts';
import { checkFreeSpace } from './free-space.ts';
import { fetchLinkTargets } from './link-targets.ts';
import { readListing } from './list.ts';
import { type OpenedArchive, openArchive } from './open/open.ts';
import type { UnpackOptions, UnpackResult } from './options.ts';
import { givesOwners, type Placement, placementOf } from './placement.ts';
import { type Reading, readThrough } from './read-through.ts';
import { restore } from './restore/restore.ts';
import type { Tally } from './restore/tally.ts';

interface Job {
  options: UnpackOptions;
  archive: OpenedArchive;
  members: AsyncIterable<Member>;
  /** Bytes of content that were chosen, where that is known in advance. */
  total: number | undefined;
  place: Placement;
}

/** Restores, tests or prints the chosen members. Those that fail are named in warnings of level `error`. */
export function unpack(options: UnpackOptions): Promise<UnpackResult> {
  const started = performance.now();
  return withRun(options, async (run) => {
    const choice = await choiceOf(options, run);
    const place = await placementOf(options);
    const archive = await openArchive(options, run, 'read');
    try {
      // A plain archive declares its sizes only member by member.
      const previews = choice.learn || archive.stream === null;
      const total = previews ? await preview(archive, choice, options, run) : archive.declaredBytes;
      const members = chosenMembers(archive, choice, run);
      const job = { options, archive, members, total, place };
      const tally = await (options.test || options.stdout ? check(job, run) : extract(job, run));
      const { path, archiver, stream, comment = null } = archive;
      const seconds = (performance.now() - started) / 1000;
      return { archive: path, archiver, stream, comment, ...tally, seconds, warnings: run.warnings };
    } finally {
      await archive.close();
    }
  });
}

/** Shows the choice every name, as a pathspec that is one of them is no pattern. Resolves to the bytes chosen. */
export async function preview(
  archive: OpenedArchive,
  choice: MemberChoice,
  options: UnpackOptions,
  run: Run,
): Promise<number | undefined> {
  if (!archive.reopenable) return undefined;
  const { entries } = await readListing(options, { ...run, warn: () => {} });
  for (const entry of entries) choice.learn?.(entry);
  return entries.reduce((sum, entry) => sum + (choice.wanted(entry) ? entry.size : 0), 0);
}

export async function* chosenMembers(archive: OpenedArchive, choice: MemberChoice, run: Run): AsyncGenerator<Member> {
  let anyChosen = false;
  for await (const member of readableMembers(archive, choice.wanted, run)) {
    if (!choice.wanted(member.entry)) continue;
    anyChosen = true;
    yield member;
  }
  reportUnmatched(choice, anyChosen, run);
}

function check(job: Job, run: Run): Promise<Tally> {
  return readThrough(job.members, job.options.test ? undefined : job.options.stdout, readingOf(job, run), run);
}

async function extract(job: Job, run: Run): Promise<Tally> {
  const { options, archive, total = 0 } = job;
  const destination = resolve(options.cwd ?? '', options.destination ?? '');
  const keepsExisting = options.keepOldFiles || options.only === 'new' || options.overwrite === false;
  // Much of the total may be on the disk already.
  const topsUp = keepsExisting || options.only || options.keepNewerFiles;
  // A stream's files may be mostly holes, which take no room and which it does not declare.
  const needed = archive.stream === null ? total : Math.min(total, archive.declaredBytes ?? 0);
  if (!topsUp) checkFreeSpace(destination, needed);
  const policy = {
    ...readingOf(job, run),
    destination,
    stream: archive.stream,
    place: job.place,
    mayReplace: consentOf(options, run),
    keepFolders: keepsExisting,
    sameOwner: givesOwners(options),
    alwaysSetId: options.samePermissions,
  };
  const tally = await restore(job.members, policy, run);
  const increment = options.incremental || options.choices?.length ? undefined : archive.summary?.increment;
  if (increment) (await import('./incremental/left-undone.ts')).noteLeftUndone(increment, run);
  return tally;
}

function readingOf({ options, archive, total }: Job, run: Run): Reading {
  let done = 0;
  return {
    refetch: archive.reopenable ? (links) => fetchLinkTargets(links, options, run) : undefined,
    onEntry: options.onEntry,
    onBytes(count) {
      done += count;
      options.onProgress?.({ stage: 'extract', done, total: total === undefined ? total : Math.max(total, done) });
    },
  };
}
