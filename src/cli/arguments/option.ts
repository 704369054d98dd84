/** What an option takes. `S` is the settings that it changes. The kinds are in `values.ts`. */
export interface Value<S> {
  /** As the help shows it: `N`, `FILE`, `auto|program|builtin`. */
  name: string;
  /** What a shell offers for it. */
  offers?: 'files' | 'folders' | readonly string[];
  /** After a short option it is the digits that follow, where any other value is the rest of the word. */
  digits?: boolean;
  /** The settings that change. Undefined refuses the text, and the user is told what is `expected`. */
  take(text: string, settings: S): Partial<S> | undefined;
  expected: string;
}

/**
 * One row of the table that drives the parser, the help, the man page and the completions.
 * Every option has an opposite, `--no-NAME` (or `--NAME` for `--no-NAME`), which forgets its earlier uses.
 */
export interface Option<S> {
  long: string;
  short?: string;
  /** One sentence with no full stop. */
  help: string;
  /** What a switch sets. A switch that only picks a mode needs none. */
  on?: Partial<S>;
  /** Set by the opposite, for a switch where that is more than forgetting. */
  off?: Partial<S>;
  value?: Value<S>;
  /** The value of the short form when no digits follow. */
  shortDefault?: string;
  /** The value of the long form when no `=` follows; it then never takes the next word. */
  longDefault?: string;
}

export interface OptionGroup<S> {
  title: string;
  options: readonly Option<S>[];
}

export function oppositeName(long: string): string {
  return long.startsWith('no-') ? long.slice(3) : `no-${long}`;
}
