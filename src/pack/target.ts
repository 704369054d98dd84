import { basename, extname, resolve } from 'node:path';
import type { Adapter } from '../../adapters/adapter.ts';
import { adapterNamed } from '../../adapters/choose.ts';
import { defaultExtension, extensionOf, withoutExtension } from '../../adapters/extensions.ts';
import { toDosTime } from '../base/dos-time.ts';
import { CrushError } from '../base/errors.ts';
import type { PackOptions, StreamName } from './options.ts';
import type { Place } from './place.ts';

/** The archive that is to be made. */
export interface Target {
  /** As the user would write it, with its extension; or `-`. */
  name: string;
  /** Absolute; undefined for standard output. */
  path: string | undefined;
  adapter: Adapter;
  stream: StreamName;
}

/** Puts the name made from the time, as in 1994, in place of `[]`. */
export function expandName(name: string): string {
  const stamp = toDosTime(BigInt(Date.now()) * 1_000_000n)
    .toString(16)
    .toUpperCase()
    .padStart(8, '0');
  return name.replace(/\[\](?=[^/]*$)/, stamp);
}

export function resolveTarget(options: PackOptions): Target {
  const typed = options.archive;
  if (typed === '' || /[\\/]$/.test(typed) || /^\.\.?$/.test(basename(typed))) {
    throw new CrushError('BAD_OPTION', `"${typed}" is not a name for an archive`, {
      hint: 'name the archive first, as in: crush -r backup folder',
    });
  }
  const known = extensionOf(typed);
  const stream = options.stream ?? (known?.tar ? 'tar' : 'cru');
  const named = options.archiver === undefined ? known?.adapter : adapterNamed(options.archiver);
  // Only the version 2 stream has codecs of its own.
  const adapter = named?.name === 'cru' && stream !== 'cru' ? adapterNamed('none') : (named ?? adapterNamed('zip'));
  if (typed === '-') return { name: typed, path: undefined, adapter, stream };
  // Only a known extension tells a volume from an archive called BACKUP.001.
  const complete = known || (hasOwnExtension(typed) && options.volumeSize === undefined);
  const name = complete ? typed : typed + defaultExtension(adapter, stream === 'tar');
  return { name, path: resolve(options.cwd ?? '', name), adapter, stream };
}

/** Undefined for standard output. */
export function placeOf({ name, path }: Target, { volumeSize }: PackOptions): Place | undefined {
  return path === undefined ? undefined : { name, path, split: volumeSize !== undefined };
}

/** As in `BACKUP.001` and `site.bak`, but not in `release-1.2` or `backup.2026-01-31`. */
function hasOwnExtension(name: string): boolean {
  return /^\.(\d{3}|(?=\w*[a-z])\w{1,5})$/i.test(extname(name));
}

/** The target that another archiver would have: a known extension becomes that archiver's. */
export function retarget(options: PackOptions, archiver: string): Target {
  const stream = options.stream ?? (extensionOf(options.archive)?.tar ? 'tar' : 'cru');
  const stem = withoutExtension(options.archive);
  const archive = stem === options.archive ? stem : stem + defaultExtension(adapterNamed(archiver), stream === 'tar');
  return resolveTarget({ ...options, archive, archiver, stream });
}
