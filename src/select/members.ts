import type { Entry } from '../base/entry.ts';
import type { Run } from '../base/run.ts';
import { type PlacedPathspec, readChoices } from './choices.ts';
import { workingFolder } from './disk.ts';
import type { SelectOptions } from './options.ts';
import { type Pathspec, PatternSet } from './patterns.ts';
import { storedName } from './stored-name.ts';
import { tarExclusion } from './tar-exclude.ts';

export interface MemberChoice {
  /** Always the same answer for the same entry. */
  wanted(entry: Entry): boolean;
  /** The pathspecs that have matched nothing so far. */
  unmatched(): string[];
  /**
   * A pathspec that is a stored name is no pattern, but `wanted` knows only the names that it has been asked about.
   * Where the archive can be listed beforehand, pass every entry here first. Undefined if it would change nothing.
   */
  learn: ((entry: Entry) => void) | undefined;
}

/** Which members of an archive the pathspecs, lists and exclusions mean. */
export async function chooseMembers(
  options: Partial<Pick<SelectOptions, 'choices' | 'cwd' | 'caseSensitive' | 'encoding'>>,
  run: Pick<Run, 'signal'>,
): Promise<MemberChoice> {
  const settings = { cwd: workingFolder(options.cwd), encoding: options.encoding, signal: run.signal };
  const wishes = await readChoices(options.choices ?? [], settings);
  const setOf = (specs: readonly Pathspec[]): PatternSet => {
    const set = new PatternSet(options.caseSensitive ?? false);
    for (const spec of specs) set.add(spec);
    return set;
  };
  const [included, excepted] = [setOf(wishes.pathspecs.filter(({ byTar }) => !byTar)), setOf(wishes.exceptions)];
  const tarNames = new TarNames(wishes.pathspecs);
  const excluded = tarExclusion(wishes.excludes);
  const unmatched = (): string[] =>
    wishes.pathspecs.filter((spec) => !included.used.has(spec) && !tarNames.used.has(spec)).map(({ text }) => text);
  if (wishes.pathspecs.length === 0 && excepted.empty) {
    return { wanted: ({ path }) => wishes.everything && !excluded(path), unmatched, learn: undefined };
  }

  const learn = ({ path }: Entry): void => {
    for (const set of [included, excepted]) if (!set.empty) set.pin(storedName(path));
  };
  const decide = (entry: Entry): boolean => {
    const [path, isFolder] = [storedName(entry.path), entry.type === 'folder'];
    learn(entry);
    const named = tarNames.cover(path);
    if (!wishes.everything && !included.covers(path, isFolder) && !named) return false;
    return (excepted.empty || !excepted.covers(path, isFolder)) && !excluded(entry.path);
  };
  // A name learnt later must not change an answer already given.
  const answers = new Map<string, boolean>();
  const wanted = (entry: Entry): boolean => {
    const answer = answers.get(entry.path) ?? decide(entry);
    answers.set(entry.path, answer);
    return answer;
  };
  return { wanted, unmatched, learn };
}

/** The pathspecs that follow `--wildcards`, `--anchored` or their opposites. */
class TarNames {
  readonly used = new Set<Pathspec>();
  readonly #tests: { spec: Pathspec; matches(name: string): boolean }[];

  constructor(specs: readonly PlacedPathspec[]) {
    this.#tests = specs
      .filter(({ byTar }) => byTar)
      .map((spec) => {
        const pattern = spec.text.replace(/^(\.?\/)+|\/+$/g, '');
        const everything = pattern === '' || pattern === '.';
        return { spec, matches: everything ? () => true : tarExclusion([{ ...spec.byTar, pattern }]) };
      });
  }

  cover(path: string): boolean {
    const found = this.#tests.filter(({ matches }) => matches(path));
    for (const { spec } of found) this.used.add(spec);
    return found.length > 0;
  }
}
