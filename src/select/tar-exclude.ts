import { CrushError } from '../base/errors.ts';
import type { Wishes } from './choices.ts';
import { globSource, literalSource } from './posix-patterns.ts';

type Exclude = Wishes['excludes'][number];

/** GNU tar's `--exclude`: whether a name, or a folder that it lies in, matches one of the patterns. */
export function tarExclusion(excludes: readonly Exclude[]): (name: string) => boolean {
  const regexes = excludes.filter((exclude) => !isPlain(exclude)).map(compile);
  const plain = new Set(excludes.filter(isPlain).map(({ pattern }) => pattern));
  return (name) => (plain.size > 0 && holdsOneOf(name, plain)) || regexes.some((regex) => regex.test(name));
}

/** Long lists consist of these, so they are looked up and not tried in turn. */
function isPlain({ pattern, anchored, ignoreCase }: Exclude): boolean {
  return !anchored && !ignoreCase && !/[*?[\\]/.test(pattern);
}

/** Whether any run of the name's parts is in the set. */
function holdsOneOf(name: string, set: ReadonlySet<string>): boolean {
  const ends = Array.from(`${name}/`.matchAll(/\//g), (slash) => slash.index);
  return ends.some((_, first) => {
    const start = first === 0 ? 0 : ends[first - 1]! + 1;
    return ends.some((end) => end > start && set.has(name.slice(start, end)));
  });
}

function compile({ pattern, anchored, ignoreCase, wildcards = true }: Exclude): RegExp {
  const source = wildcards ? globSource(pattern) : literalSource(pattern);
  try {
    return new RegExp(`${anchored ? '^' : '(?:^|/)'}${source}(?:/|$)`, ignoreCase ? 'isu' : 'su');
  } catch (cause) {
    throw new CrushError('BAD_OPTION', `cannot read the pattern "${pattern}"`, {
      hint: 'check what stands between [ and ], or put --no-wildcards before it',
      cause,
    });
  }
}
