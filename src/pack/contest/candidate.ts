import { mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { SourceEntry } from '../../base/entry.ts';
import { hasCode } from '../../base/errors.ts';
import { writeNewFile } from '../../base/file-output.ts';
import type { Member } from '../../base/member.ts';
import { diskPath } from '../../base/names.ts';
import type { Output } from '../../base/output.ts';
import type { Stages } from '../../base/pack-result.ts';
import type { Run } from '../../base/run.ts';
import { Manifest, type StoredEntry } from '../../solid/manifest.ts';
import type { EarlierBlocks } from '../../solid/solidify.ts';
import type { Job } from '../job.ts';
import { plainForm } from './plain-form.ts';
import { solidForm } from './solid-form.ts';

export type FormName = 'solid' | 'plain';

/** What the rewriting of an archive adds to a job. */
export interface Rewriting {
  /** The one form that is made, with no contest. */
  only?: FormName | undefined;
  /** Blocks that are copied, and what they hold. Those entries are not among the job's. */
  earlier?: (EarlierBlocks & { stored: StoredEntry[] }) | undefined;
  /** For a plain archive: an entry's member as it lies compressed in the old one, and the CRC of its content. */
  copyOf?: ((entry: SourceEntry) => { member: Member; crc: number } | undefined) | undefined;
}

export interface Written {
  form: FormName;
  manifest: Pick<Manifest, 'stored' | 'warnings'>;
  stages: Stages | undefined;
  bytes: number;
}

/** An archive in a work folder, under the name that it would get. */
export interface Candidate extends Written {
  path: string;
}

export async function writeForm(form: FormName, job: Job & Rewriting, output: Output, run: Run): Promise<Written> {
  const manifest = new Manifest();
  for (const stored of job.earlier?.stored ?? []) manifest.stored.set(stored.entry.path, stored);
  const { members, outerComment, stages } = await (form === 'solid' ? solidForm : plainForm)(job, manifest, run);
  const { comment } = job.summary;
  const fits = outerComment && Buffer.byteLength(comment ?? '') <= job.engine.keeps.commentBytes;
  const settings = { ...run, effort: job.effort, reproducible: job.reproducible, comment: fits ? comment : undefined };
  await job.engine.engine.write(members, output, settings);
  return { form, manifest, stages, bytes: output.position };
}

/** `folder` is made for it. `onWritten` is told its size so far, and may throw to stop it. */
export async function buildCandidate(
  form: FormName,
  job: Job,
  folder: string,
  run: Run,
  onWritten?: (size: number) => void,
): Promise<Candidate> {
  const { name } = job.target;
  const path = join(folder, name === '-' ? 'crush' : basename(name));
  let written: Written | undefined;
  mkdirSync(diskPath(folder));
  try {
    await writeNewFile(path, { shownAs: name, signal: run.signal, onWritten }, async (output) => {
      written = await writeForm(form, job, output, run);
    });
    return { ...(written as Written), path };
  } catch (error) {
    discard({ path });
    if (!hasCode(error, 'SOURCE_CHANGED') || !job.shareChunks) throw error;
    // A chunk that stood for others has changed. Without sharing, a change touches only its own file.
    return buildCandidate(form, { ...job, shareChunks: false }, folder, run, onWritten);
  }
}

export function discard({ path }: { path: string }): void {
  rmSync(diskPath(dirname(path)), { recursive: true, force: true });
}
