import { createRequire } from 'node:module';
import type picomatch from 'picomatch';
import { lastPart, storedName, withoutDrive, withSlashes } from './stored-name.ts';

export interface Pathspec {
  text: string;
  /** The path itself, whatever characters it holds. */
  literal: boolean;
}

export function hasWildcards(text: string): boolean {
  return text.includes('*') || text.includes('?');
}

/** The form in which patterns and names are compared. macOS and Windows spell accents differently. */
export function fold(text: string, caseSensitive: boolean): string {
  if (/^[ -~]*$/.test(text)) return caseSensitive ? text : text.toLowerCase();
  // Lower case has two sigmas, chosen by what follows.
  return (caseSensitive ? text : text.toLowerCase().replaceAll('ς', 'σ')).normalize();
}

/** `*`, `?` and `**`; every other character stands for itself. */
export function wildcardTest(pattern: string): (path: string) => boolean {
  // DOS gave every name a dot, so `*.*` asks for no extension in particular.
  const plain = pattern.replace(/(?<!\*)\*\.\*(?=\/|$)/g, '*');
  if (plain === '*') return (path) => !path.includes('/');
  const library: typeof picomatch = createRequire(import.meta.url)('picomatch');
  const glob = plain
    .replace(/[^*?/a-zA-Z0-9\x80-\uffff]/g, (sign) => `\\x${sign.charCodeAt(0).toString(16).padStart(2, '0')}`)
    .replace(/[^/]+/g, (part) => (part === '**' ? part : part.replace(/\*+/g, '*')));
  const regex = library.makeRe(glob, { dot: true, flags: 'su', fastpaths: false, windows: false, strictSlashes: true });
  return (path) => regex.test(path);
}

interface Rule<Spec> {
  spec: Spec;
  foldersOnly: boolean;
  /** Something has this very name, so the pathspec is no pattern. */
  pinned: boolean;
}

interface WildcardRule<Spec> {
  rule: Rule<Spec>;
  key: string;
  test?: (path: string) => boolean;
}

/** A name that may stand at any depth is its own key; a path from the top has `/` in front. */
function keyOf(text: string, fromTop: boolean): string {
  const name = storedName(text);
  return fromTop || name === '' || /\/[^/]/.test(text) ? `/${name}` : name;
}

/** Pathspecs to match against relative paths. Those without wildcards cost nothing, however many there are. */
export class PatternSet<Spec extends Pathspec = Pathspec> {
  /** Those that have matched something. */
  readonly used = new Set<Spec>();
  readonly #caseSensitive: boolean;
  readonly #exact = new Map<string, Rule<Spec>[]>();
  readonly #folded = new Map<string, Rule<Spec>[]>();
  readonly #wildcards: WildcardRule<Spec>[] = [];

  constructor(caseSensitive: boolean) {
    this.#caseSensitive = caseSensitive;
  }

  get empty(): boolean {
    return this.#exact.size === 0;
  }

  /** `text` is what to match in the name of `spec`. Without a folder it matches at any depth. */
  add(spec: Spec, text = spec.text, pinned = spec.literal): void {
    // An unset shell variable must not stand for everything.
    if (text === '') return;
    const pattern = withSlashes(text);
    const rule = { spec, foldersOnly: (pinned ? text : pattern).endsWith('/'), pinned };
    append(this.#exact, keyOf(text, spec.literal), rule);
    if (pinned) return;
    const key = fold(keyOf(withoutDrive(pattern), false), this.#caseSensitive);
    if (hasWildcards(key)) this.#wildcards.push({ rule, key });
    else append(this.#folded, key, rule);
  }

  /** Says that `path` exists: pathspecs that spell it, or one of its folders, stop being patterns. */
  pin(path: string): void {
    for (const part of withFolders(path)) {
      for (const rule of this.#exact.get(`/${part}`) ?? []) rule.pinned = true;
      if (!part.includes('/')) for (const rule of this.#exact.get(part) ?? []) rule.pinned = true;
    }
  }

  /** Whether a pathspec matches the path, or one of the folders that it lies in. */
  covers(path: string, isFolder: boolean): boolean {
    let found = this.#use(this.#exact.get('/'), true);
    for (const part of withFolders(path)) found = this.matches(part, isFolder || part !== path) || found;
    return found;
  }

  matches(path: string, isFolder: boolean): boolean {
    const folded = fold(path, this.#caseSensitive);
    const name = lastPart(folded);
    const loose = [this.#folded.get(`/${folded}`), this.#folded.get(name)];
    let found = this.#use(this.#exact.get(`/${path}`), isFolder);
    found = this.#use(this.#exact.get(lastPart(path)), isFolder) || found;
    for (const rules of loose) found = this.#use(rules?.filter(isPattern), isFolder) || found;
    for (const wildcard of this.#wildcards) {
      const { rule, key } = wildcard;
      if (rule.pinned || (found && this.used.has(rule.spec))) continue;
      const fromTop = key.startsWith('/');
      wildcard.test ??= wildcardTest(fromTop ? key.slice(1) : key);
      if (wildcard.test(fromTop ? folded : name)) found = this.#use([rule], isFolder) || found;
    }
    return found;
  }

  #use(rules: readonly Rule<Spec>[] | undefined, isFolder: boolean): boolean {
    let found = false;
    for (const rule of rules ?? []) {
      if (rule.foldersOnly && !isFolder) continue;
      this.used.add(rule.spec);
      found = true;
    }
    return found;
  }
}

function isPattern(rule: Rule<unknown>): boolean {
  return !rule.pinned;
}

function append<Value>(map: Map<string, Value[]>, key: string, value: Value): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}

/** `a`, `a/b`, `a/b/c`. */
function* withFolders(path: string): Generator<string> {
  for (let end = path.indexOf('/'); end >= 0; end = path.indexOf('/', end + 1)) yield path.slice(0, end);
  yield path;
}
