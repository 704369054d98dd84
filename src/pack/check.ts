import type { Entry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { nameToBytes } from '../base/names.ts';
import { hasVolumeForm } from '../unpack/open/volumes/names.ts';
import { blockSizeFor, type Recipe } from './job.ts';
import type { PackOptions } from './options.ts';
import type { Target } from './target.ts';

/** Refuses, before any work, options that cannot go together. */
export function checkOptions(options: PackOptions, target: Target): void {
  const { adapter, stream, path } = target;
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', message, { hint });
  };
  const commentBytes = nameToBytes(options.comment ?? '').length;
  const racing = options.best !== undefined;
  refuse(
    options.move && options.verify === false,
    '-m deletes files only after the read-back, which --no-verify skips',
    'leave out one of the two',
  );
  refuse(
    options.move && path === undefined,
    '-m cannot know that standard output has been saved',
    'write the archive to a file',
  );
  refuse(
    path === undefined && !options.stdout,
    'the archive "-" is standard output, and none was given',
    'name a file',
  );
  refuse(
    options.compareExisting && (path === undefined || racing),
    '-e compares with one archive on the disk',
    'name that archive, and leave out --best',
  );
  refuse(commentBytes > LIMITS.commentBytes, 'the comment is longer than 1 MiB', 'store it as a file');
  refuse(
    stream === 'tar' && !racing && commentBytes > adapter.keeps.commentBytes,
    `a tarball${adapter.name === 'none' ? '' : ` in ${adapter.name}`} has no place for that comment`,
    'leave out the comment, or use the default stream',
  );
  refuse(options.withUndo && stream === 'tar', 'a tarball needs no undo.mjs: tar opens it', 'leave out --with-undo');
  refuse(
    options.withUndo && !racing && adapter.holds === 'stream',
    `${adapter.name} holds one stream, and has no place for undo.mjs`,
    'use an archiver such as zip, or leave out --with-undo',
  );
  const { volumeSize, copyTo } = options;
  refuse(
    path === undefined && (volumeSize !== undefined || copyTo !== undefined),
    'standard output cannot be cut into volumes or copied',
    'name a file, or pipe it into split or tee',
  );
  refuse(
    volumeSize !== undefined && !(Number.isSafeInteger(volumeSize) && volumeSize >= 1),
    `a volume cannot be ${volumeSize} bytes`,
    'give a size such as 700M',
  );
  refuse(
    options.compareExisting && (volumeSize !== undefined || copyTo !== undefined),
    '-e may keep the archive that is there, so it cannot go with --volume-size or --copy-to',
    'leave out -e',
  );
  refuse(
    path !== undefined && hasVolumeForm(options.archive),
    `"${options.archive}" is the name of a volume`,
    'leave out the number, which --volume-size adds',
  );
  blockSizeFor(options);
}

const NAMED_MISFITS = 20;

/** Names what the chosen stream cannot hold, before anything is written. */
export async function checkFit({ entries, tarFormat }: Recipe, { stream }: Target): Promise<void> {
  if (stream === 'cru') return;
  const misfits =
    stream === 'cru1'
      ? (await import('../formats/cru1/fit.ts')).cru1Misfits(entries)
      : await tarMisfits(entries, tarFormat);
  if (misfits.length === 0) return;
  const named = misfits.slice(0, NAMED_MISFITS).map(({ path, why }) => `"${path}" (${why})`);
  if (misfits.length > NAMED_MISFITS) named.push(`and ${misfits.length - NAMED_MISFITS} more`);
  const format = stream === 'cru1' ? 'the 1994 stream' : `the ${tarFormat} format`;
  throw new CrushError('DOES_NOT_FIT', `${format} cannot hold ${named.join(', ')}`, {
    hint: `leave them out with -x, or leave out ${stream === 'cru1' ? '--stream cru1' : '--tar-format'}`,
    path: misfits[0]?.path,
  });
}

async function tarMisfits(entries: Entry[], format: Recipe['tarFormat']): Promise<{ path: string; why: string }[]> {
  const { tarMisfit } = await import('../formats/tar/fit.ts');
  return entries.flatMap((entry) => {
    const why = tarMisfit(entry, format);
    return why === undefined ? [] : [{ path: entry.path, why }];
  });
}
