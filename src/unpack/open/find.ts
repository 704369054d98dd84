import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { knownExtensions } from '../../../adapters/extensions.ts';
import { CrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import { archiveBeside, isFile, readIndexLabel } from './index-file.ts';
import { storedAt, volumesOf } from './volumes/names.ts';

const INDEX_NAME = /\.cri$/i;

/**
 * The file that a name stands for: itself, or the name with a known extension, in the manual's order, or
 * the first volume of either. An index leads to its archive, and is the answer only if that is not there, or if a
 * 1994 index was named outright.
 */
export async function findArchive(name: string, cwd = ''): Promise<string> {
  const typed = resolve(cwd, name);
  const found = statSync(diskPath(typed), { throwIfNoEntry: false });
  if (found && !found.isDirectory() && !INDEX_NAME.test(typed)) return typed;
  const stem = found?.isFile() ? typed.replace(INDEX_NAME, '') : typed;
  const [cru, ...others] = knownExtensions();
  const extensions = [cru as string, '.cri', ...others].flatMap((extension) => [extension, extension.toUpperCase()]);
  const names = [typed, ...extensions.map((extension) => stem + extension)];
  const candidates = names.map(storedAt).filter(isFile);
  for (const candidate of candidates) {
    if (!INDEX_NAME.test(candidate)) return candidate;
    const label = await readIndexLabel(candidate);
    if (label && isFile(archiveBeside(candidate, label))) return archiveBeside(candidate, label);
    if (label && candidate === typed) return candidate;
  }
  const withoutFirst = [typed.replace(/\.001$/, ''), ...names].map(volumesOf).find(({ size }) => size > 0);
  const [answer] = withoutFirst?.values() ?? candidates;
  if (answer) return answer;
  const why = found ? `"${name}" is a folder, and no archive has that name` : `cannot find the archive "${name}"`;
  throw new CrushError('NOT_FOUND', why, {
    hint: 'check the name; it was also tried with .cru, .zip and the other extensions',
  });
}
