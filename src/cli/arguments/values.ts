import type { Value } from './option.ts';

type Take<S, T> = (value: T, settings: NoInfer<S>) => Partial<NoInfer<S>>;

export function text<S>(name: string, take: Take<S, string>, offers?: Value<S>['offers']): Value<S> {
  return { name, offers, take, expected: 'some text' };
}

export function file<S>(take: Take<S, string>): Value<S> {
  return path('FILE', 'files', take);
}

export function folder<S>(take: Take<S, string>): Value<S> {
  return path('DIR', 'folders', take);
}

function path<S>(name: string, offers: 'files' | 'folders', take: Take<S, string>): Value<S> {
  return { name, offers, expected: 'a path', take: (word, settings) => (word ? take(word, settings) : undefined) };
}

export function oneOf<S, const T extends string>(words: readonly T[], take: Take<S, T>): Value<S> {
  return {
    name: words.join('|'),
    offers: words,
    expected: `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`,
    take: (word, settings) => (words.includes(word as T) ? take(word as T, settings) : undefined),
  };
}

export function wholeNumber<S>(least: number, most: number | undefined, take: Take<S, number>): Value<S> {
  const fits = (number: number): boolean => number >= least && number <= (most ?? Number.MAX_SAFE_INTEGER);
  return {
    name: 'N',
    digits: true,
    expected: `a whole number ${most === undefined ? `of ${least} or more` : `from ${least} to ${most}`}`,
    take: (word, settings) => (/^\d+$/.test(word) && fits(Number(word)) ? take(Number(word), settings) : undefined),
  };
}

/** Bytes, or with K, M, G or T powers of 1024. */
export function size<S>(take: Take<S, number>): Value<S> {
  return {
    name: 'SIZE',
    expected: 'a size such as 500K, 64M or 1.5G',
    take(word, settings) {
      const [, number, unit = ' '] = /^(\d+(?:\.\d+)?)(?:([kmgt])i?)?b?$/.exec(word.toLowerCase()) ?? [];
      const bytes = Math.floor(Number(number) * 1024 ** ' kmgt'.indexOf(unit));
      return bytes >= 1 && Number.isSafeInteger(bytes) ? take(bytes, settings) : undefined;
    },
  };
}
