import { basename, extname, resolve } from 'node:path';
import type { Adapter } from '../../adapters/adapter.ts';
import { adapterNamed } from '../../adapters/choose.ts';
import { defaultExtension, extensionOf, withoutExtension } from '../../adapters/extensions.ts';
import { toDosTime } from '../base/dos-time.ts';
import { CrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';
import type { Place } from './commit/place.ts';
import type { PackOptions, StreamName } from './options.ts';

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

/** What to say if the name or the options lead one to expect another format, as with `CRUSH=-j` and `x.tar.gz`. */
export function formatNotice({ name, adapter, stream }: Target, { archiver }: PackOptions): Warning | undefined {
  const known = extensionOf(name);
  const asked = archiver === undefined ? known?.adapter : adapterNamed(archiver);
  const notice = (message: string, hint: string): Warning => ({ level: 'notice', code: 'other-format', message, hint });
  if (asked?.name === 'cru' && stream === 'tar') {
    return notice("a tarball is not compressed by crush's own codecs", 'leave out --tar, or write NAME.tar.xz');
  }
  if (!known || known.adapter === adapter || (known.adapter.name === 'cru' && adapter.name === 'none'))
    return undefined;
  return notice(
    `"${name}" is made with ${adapter.name}, whatever its extension says`,
    'to go by the extension, name no archiver, here or in the variable CRUSH',
  );
}

/** Undefined for standard output. */
export function placeOf({ name, path }: Target, { volumeSize }: PackOptions): Place | undefined {
  return path === undefined ? undefined : { name, path, split: volumeSize !== undefined };
}

/** As in `BACKUP.001` and `site.backup`, but not in `release-1.2` or `backup.2026-01-31`. */
function hasOwnExtension(name: string): boolean {
  return /^\.(\d{3}|(?=\w*[a-z])\w+)$/i.test(extname(name));
}

/** The target that another archiver would have: a known extension becomes that archiver's. */
export function retarget(options: PackOptions, archiver: string): Target {
  const stream = options.stream ?? (extensionOf(options.archive)?.tar ? 'tar' : 'cru');
  const stem = withoutExtension(options.archive);
  const archive = stem === options.archive ? stem : stem + defaultExtension(adapterNamed(archiver), stream === 'tar');
  return resolveTarget({ ...options, archive, archiver, stream });
}
