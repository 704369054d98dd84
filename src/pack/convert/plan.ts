import { resolve } from 'node:path';
import { adapterNamed } from '../../../adapters/choose.ts';
import { defaultExtension, extensionOf, withoutExtension } from '../../../adapters/extensions.ts';
import { NS_PER_SECOND } from '../../base/entry.ts';
import { hasCode } from '../../base/errors.ts';
import { safePath } from '../../unpack/restore/safe-path.ts';
import type { StreamName } from '../options.ts';
import { clashAmong } from '../rewrite/fit.ts';
import { cannotRewrite, type OldArchive } from '../rewrite/old-archive.ts';
import type { Target } from '../target.ts';
import type { ConvertOptions } from './convert.ts';
import { documentMember } from './documents.ts';

function isTarball({ stream, archiver }: OldArchive): boolean {
  return stream === 'tar' && adapterNamed(archiver).holds === 'stream';
}

/** Why the archive needs no converting, if it needs none. */
export function alreadyDone(old: OldArchive, options: ConvertOptions): string | undefined {
  const isSolid = old.stream !== null && !isTarball(old);
  if (formatOf(old, options).archiver !== old.archiver) return undefined;
  if (options.plain) return isSolid ? undefined : 'it is already plain';
  return isSolid && (options.stream ?? old.stream) === old.stream ? 'it is already solid' : undefined;
}

/** What the old archive, called `name`, is to become. Throws UNSUPPORTED with the reason if it is to be skipped. */
export function conversionTarget(old: OldArchive, name: string, options: ConvertOptions): Target {
  const { archiver, stream } = formatOf(old, options);
  refuseContent(old, stream, options);
  const adapter = adapterNamed(archiver);
  const tarball = stream === 'tar' && adapter.holds === 'stream';
  const keepsName = archiver === old.archiver && (tarball === isTarball(old) || extensionOf(name)?.tar === tarball);
  const extension = defaultExtension(adapter, stream === 'tar');
  const newName = keepsName
    ? name
    : withoutExtension(name) + (/\.[A-Z0-9]*[A-Z][A-Z0-9]*$/.test(name) ? extension.toUpperCase() : extension);
  return { name: newName, path: resolve(options.cwd ?? '', newName), adapter, stream };
}

function formatOf(old: OldArchive, options: ConvertOptions): { archiver: string; stream: StreamName } {
  const own = options.plain && old.archiver === 'cru' ? 'zip' : old.archiver;
  const { name, holds } = adapterNamed(options.archiver ?? own);
  // A compressor's plain form is a tarball, and a tarball stays one.
  const tar = holds === 'stream' && (options.plain || (isTarball(old) && name !== 'cru'));
  const stream = options.plain ? (tar ? 'tar' : 'cru') : (options.stream ?? (tar ? 'tar' : 'cru'));
  return { archiver: name === 'cru' && stream !== 'cru' ? 'none' : name, stream };
}

function refuseContent(
  { entries, archiver, stream: from }: OldArchive,
  stream: StreamName,
  { plain }: ConvertOptions,
): void {
  if (entries.size === 0) throw cannotRewrite('it is empty');
  const telling = archiver === 'zip' && from === null ? documentMember(entries.keys()) : undefined;
  if (telling) throw cannotRewrite(`it is a document or package in ZIP form, as its "${telling}" shows`);
  const clash = clashAmong(entries.values());
  if (clash) throw cannotRewrite(`its names clash: ${clash}`);
  for (const { path, mtimeNs = 0n } of entries.values()) {
    if (!isSafe(path, from)) throw cannotRewrite(`the name "${path}" leads outside the folder that it is extracted to`);
    if (!plain && stream !== 'cru' && mtimeNs % NS_PER_SECOND !== 0n) {
      throw cannotRewrite(`a ${stream} stream would lose the fraction of a second in the time of "${path}"`);
    }
  }
}

/** What extraction makes of any other name depends on the format that holds it. */
function isSafe(path: string, stream: OldArchive['stream']): boolean {
  try {
    return safePath(path, stream === 'cru1' ? 'dos' : stream ? 'unix' : 'unknown', false).dropped === '';
  } catch (error) {
    if (hasCode(error, 'UNSAFE_PATH')) return false;
    throw error;
  }
}
