import { basename } from 'node:path';
import type { Capabilities } from '../../../adapters/adapter.ts';
import { withoutExtension } from '../../../adapters/extensions.ts';
import { type SourceEntry, wholeSeconds } from '../../base/entry.ts';
import type { Member } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { firstStreamMember } from '../../formats/stream-members.ts';
import { isMarkedTar } from '../../formats/tar/detect.ts';
import type { Manifest } from '../../solid/manifest.ts';
import { openSource } from '../../solid/source-file.ts';
import type { Job } from '../job.ts';
import type { Rewriting } from './candidate.ts';
import { diskMembers } from './disk-members.ts';
import { type Form, streamMembers } from './solid-form.ts';

/** The members of the archive that the archiver would make alone: for a compressor, a tarball in path order. */
export async function plainForm(job: Job & Rewriting, manifest: Manifest, run: Run): Promise<Form> {
  const reading = { manifest, signal: run.signal, onRead: (bytes: number) => job.advance('pack', bytes) };
  if (job.target.adapter.holds === 'stream') {
    const { writeTar } = await import('../../formats/tar/write.ts');
    const tarball = writeTar(diskMembers(job.entries, reading), { format: job.tarFormat });
    return { members: streamMembers(job, tarball), outerComment: false };
  }
  const { keeps } = job.engine;
  const entries = job.entries.map((entry) => asNearAsPossible(entry, keeps)).filter((entry) => entry !== undefined);
  const { copyOf } = job;
  if (!copyOf) return { members: diskMembers(entries, reading), outerComment: true };
  async function* members(): AsyncGenerator<Member> {
    for (const entry of entries) {
      const copy = copyOf?.(entry);
      if (copy) manifest.add(entry, { size: entry.size, crc: copy.crc, changed: false });
      yield* copy ? [copy.member] : diskMembers([entry], reading);
    }
  }
  return { members: members(), outerComment: true };
}

function asNearAsPossible(entry: SourceEntry, { types }: Capabilities): SourceEntry | undefined {
  if (types.includes(entry.type)) return entry;
  return entry.type === 'hardlink' ? { ...entry, type: 'file', size: entry.stamp.size, target: undefined } : undefined;
}

/** What the plain archive would lose that the solid one keeps, which bars it from winning. */
export function plainLoses(job: Job): string | undefined {
  const { entries, summary, target } = job;
  const { keeps } = job.engine;
  if (summary.increment) return 'the record of deletions';
  if (Buffer.byteLength(summary.comment ?? '') > keeps.commentBytes) return 'the comment';
  if (target.adapter.holds === 'stream') return undefined;
  for (const entry of entries) {
    const loss =
      target.stream === 'cru1' && entry.type === 'folder' ? undefined : lossOf(entry, keeps, target.stream !== 'cru1');
    if (loss) return `${loss} "${entry.path}"`;
  }
  const lookalike = streamLookalike(job);
  return lookalike && `"${lookalike}", which uncrush would take for the archive's own stream`;
}

const TYPE_NAMES: Record<string, string> = {
  hardlink: 'hard link',
  fifo: 'FIFO',
  'char-device': 'device',
  'block-device': 'device',
};

function lossOf(entry: SourceEntry, keeps: Capabilities, modesCount: boolean): string | undefined {
  const seconds = entry.mtimeNs === undefined ? keeps.timeRange[0] : wholeSeconds(entry.mtimeNs);
  if (!keeps.types.includes(entry.type)) return `the ${TYPE_NAMES[entry.type] ?? entry.type}`;
  // Extraction drops what it takes for a drive: `c:/`, and in a format of DOS also `c:`.
  const drive = keeps.modes ? /^[a-z]:\//i : /^[a-z]:/i;
  if (!keeps.name(entry) || drive.test(entry.path)) return 'the name';
  if (entry.size > keeps.memberBytes) return 'the end of';
  if (seconds < keeps.timeRange[0] || seconds > keeps.timeRange[1]) return 'the date of';
  const usualMode =
    entry.mode === undefined || entry.type === 'symlink' || entry.mode === (entry.type === 'folder' ? 0o755 : 0o644);
  return keeps.modes || usualMode || !modesCount ? undefined : 'the mode of';
}

function streamLookalike({ entries, target }: Job): string | undefined {
  const name = firstStreamMember(
    entries.map(({ path }) => path),
    withoutExtension(basename(target.name)),
  );
  const entry = entries.find(({ path, type }) => path === name && type === 'file');
  if (!entry) return undefined;
  const head = Buffer.alloc(512);
  try {
    const file = openSource(entry);
    file.read(head, 0);
    file.close();
  } catch {
    return undefined;
  }
  return head.toString('latin1').startsWith('CRUSH v') || isMarkedTar(head) ? name : undefined;
}
