import type { Entry } from '../base/entry.ts';
import type { Member } from '../base/member.ts';
import type { Run } from '../base/run.ts';
import { readableMembers } from './choose.ts';
import { openArchive } from './open/open.ts';
import type { OpenOptions } from './options.ts';

/**
 * A second pass, for hard links that were chosen without the files that hold their content: the first link to each
 * becomes that file, and the others link to it. A link whose target is not found comes last, as it was.
 */
export async function* fetchLinkTargets(links: Entry[], options: OpenOptions, run: Run): AsyncGenerator<Member> {
  const byTarget = new Map<string | undefined, Entry[]>();
  for (const link of links) {
    if (!byTarget.get(link.target)?.push(link)) byTarget.set(link.target, [link]);
  }
  const unserved = new Set(links);
  // The first pass has reported the damage.
  const quiet = { ...run, warn: () => {} };
  const archive = await openArchive(options, quiet, 'read');
  try {
    for await (const member of readableMembers(archive, ({ path }) => byTarget.has(path), quiet)) {
      const { entry } = member;
      if (entry.type === 'hardlink') {
        // A newer version of the target, further on in a tarball, is not what this link shares.
        const waiting = byTarget.get(entry.target) ?? [];
        const index = waiting.findIndex(({ path }) => path === entry.path);
        if (index >= 0) waiting.splice(index, 1);
        continue;
      }
      const [first, ...others] = (entry.type !== 'folder' && byTarget.get(entry.path)) || [];
      if (!first) continue;
      yield { ...member, entry: { ...entry, path: first.path } };
      for (const link of others) yield { entry: { ...link, target: first.path }, content: () => [] };
      for (const link of [first, ...others]) unserved.delete(link);
    }
  } finally {
    await archive.close();
  }
  for (const entry of unserved) yield { entry, content: () => [] };
}
