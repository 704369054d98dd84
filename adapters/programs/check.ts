import { crc32 } from '../../src/base/crc32.ts';
import { type Entry, wholeSeconds } from '../../src/base/entry.ts';
import type { Member } from '../../src/base/member.ts';
import type { Capabilities } from '../adapter.ts';
import { permissions } from '../lzh-family/fields.ts';
import { foldersOf } from './paths.ts';
import type { Staged } from './stage.ts';

/** The first way in which an archive's members are not what was staged. It may add the folders that paths imply. */
export async function differenceFromStaged(
  members: AsyncIterable<Member>,
  staged: Staged[],
  keeps: Capabilities,
): Promise<string | undefined> {
  const missing = new Map(staged.map((entry) => [entry.path, entry]));
  const implied = new Set(staged.flatMap(({ path }) => foldersOf(path)));
  const holdsStream = staged.some(({ unsized }) => unsized);
  for await (const { entry, content } of members) {
    const expected = missing.get(entry.path);
    if (!expected && entry.type === 'folder' && implied.has(entry.path)) continue;
    if (!expected) return `it holds "${entry.path}", which it was not given`;
    missing.delete(entry.path);
    if (entry.type !== expected.type || entry.target !== expected.target) return `"${entry.path}" is of another kind`;
    let [size, crc] = [0, 0];
    for await (const chunk of entry.type === 'file' ? content() : []) {
      if (chunk.length > 0) crc = crc32(chunk, crc);
      size += chunk.length;
    }
    if (size !== expected.size || crc !== expected.crc) return `the content of "${entry.path}" differs`;
    if (!holdsStream && !sameMetadata(entry, expected, keeps)) return `the time or mode of "${entry.path}" differs`;
  }
  const [first] = missing.keys();
  return first === undefined ? undefined : `"${first}" is missing`;
}

function sameMetadata(found: Entry, staged: Entry, { modes, timeRange, timeStep }: Capabilities): boolean {
  if (staged.type === 'symlink') return true;
  if (modes && permissions(found) !== permissions(staged)) return false;
  const seconds = wholeSeconds(staged.mtimeNs ?? 0n);
  if (seconds < timeRange[0] || seconds > timeRange[1]) return true;
  return Math.abs(wholeSeconds(found.mtimeNs ?? 0n) - seconds) <= timeStep;
}
