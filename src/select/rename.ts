import type { Entry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import type { SelectOptions } from './options.ts';
import { parseTransforms, type Scope } from './sed.ts';
import { withoutEndSlashes } from './stored-name.ts';

/**
 * GNU tar's `--transform`, then its `--strip-components`. Undefined for an entry of whose name nothing is left.
 * The result may be unsafe: check it as any other name.
 */
export function renamer(
  options: Pick<SelectOptions, 'transforms' | 'stripComponents'>,
): <Kind extends Entry>(entry: Kind) => Kind | undefined {
  const substitutions = parseTransforms(options.transforms ?? []);
  const count = options.stripComponents ?? 0;
  if (!Number.isInteger(count) || count < 0) {
    throw new CrushError('BAD_OPTION', `cannot strip ${count} components`, { hint: 'give a whole number, such as 1' });
  }
  if (substitutions.length === 0 && count === 0) return (entry) => entry;

  const transform = (name: string, scope: Scope): string =>
    substitutions.reduce((text, { scopes, apply }) => (scopes.includes(scope) ? apply(text) : text), name);
  const rename = (name: string, scope: Scope): string => strip(withoutEndSlashes(transform(name, scope)), count);
  return (entry) => {
    const path = rename(entry.path, 'r');
    if (path === '') return undefined;
    if (entry.target === undefined) return { ...entry, path };
    return {
      ...entry,
      path,
      target: entry.type === 'symlink' ? transform(entry.target, 's') : rename(entry.target, 'h'),
    };
  };
}

function strip(path: string, count: number): string {
  return count === 0 ? path : path.split('/').filter(Boolean).slice(count).join('/');
}
