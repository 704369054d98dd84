import { CrushError } from '../../base/errors.ts';
import { type Option, type OptionGroup, oppositeName } from './option.ts';
import { nearest } from './suggest.ts';

export interface OptionWord<S> {
  option: Option<S>;
  /** How the user spelt it, for messages. */
  typed: string;
  value?: string | undefined;
  opposite?: boolean;
  /** It could have had a value attached, and has its default. */
  bare?: boolean;
}

export interface OperandWord {
  operand: string;
  /** It came after `--`. */
  literal: boolean;
}

export type Word<S> = OptionWord<S> | OperandWord;

export interface Grammar<S> {
  name: string;
  groups: readonly OptionGroup<S>[];
  /** Options of other programs, and what to write instead. */
  habits: Readonly<Record<string, string>>;
}

/** Whether a word such as `/r`, which would be valid as `-r`, is meant as that. */
export type SlashRule = (word: string, afterOperand: boolean) => boolean;

export function allOptions<S>(grammar: Grammar<S>): Option<S>[] {
  return grammar.groups.flatMap((group) => group.options);
}

/** Tells options from operands and opens clusters. Values are checked later, in `readRequest`. */
export function readWords<S>(grammar: Grammar<S>, args: readonly string[], slashRule: SlashRule): Word<S>[] {
  const words: Word<S>[] = [];
  let at = 0;
  let afterOperand = false;
  const next = (): string | undefined => args[at++];
  for (let arg = next(); arg !== undefined && arg !== '--'; arg = next()) {
    if (arg.startsWith('--')) words.push(readLong(grammar, arg, next));
    else if (/^-./s.test(arg) || (isSlashCluster(grammar, arg) && slashRule(arg, afterOperand))) {
      words.push(...readCluster(grammar, arg, next));
    } else {
      words.push({ operand: arg, literal: false });
      afterOperand = true;
    }
  }
  return words.concat(args.slice(at).map((operand) => ({ operand, literal: true })));
}

type NextArgument = () => string | undefined;

function readLong<S>(grammar: Grammar<S>, arg: string, next: NextArgument): OptionWord<S> {
  const equals = arg.indexOf('=');
  const typed = equals < 0 ? arg : arg.slice(0, equals);
  const attached = equals < 0 ? undefined : arg.slice(equals + 1);
  const option = allOptions(grammar).find(({ long }) => [long, oppositeName(long)].includes(typed.slice(2)));
  if (!option) throw unknownOption(grammar, typed, typed);
  const opposite = typed !== `--${option.long}`;
  const bare = attached === undefined && option.longDefault !== undefined;
  if (option.value && !opposite) return { option, typed, value: attached ?? option.longDefault ?? next(), bare };
  if (attached === undefined) return { option, typed, opposite };
  throw new CrushError('BAD_OPTION', `${typed} takes no value`, { hint: `write ${typed} alone` });
}

function readCluster<S>(grammar: Grammar<S>, arg: string, next: NextArgument): OptionWord<S>[] {
  const words: OptionWord<S>[] = [];
  for (let rest = arg.slice(1); rest !== ''; ) {
    const option = findShort(grammar, rest);
    if (!option?.short) throw unknownOption(grammar, `-${[...rest][0]}`, arg);
    const after = rest.slice(option.short.length);
    const taken = !option.value ? '' : option.value.digits ? (/^\d*/.exec(after)?.[0] ?? '') : after;
    const value = option.value && (taken || (option.value.digits ? option.shortDefault : next()));
    words.push({ option, typed: `-${option.short}`, value, bare: after === '' && option.shortDefault !== undefined });
    rest = after.slice(taken.length);
  }
  return words;
}

/** Two options may share a letter, as `-C` and `-C3` do: a digit picks the one that takes it. */
function findShort<S>(grammar: Grammar<S>, rest: string): Option<S> | undefined {
  const found = allOptions(grammar).filter(({ short }) => short && rest.startsWith(short));
  return found.find(({ value }) => Boolean(value?.digits) === /^.\d/.test(rest)) ?? found[0];
}

function isSlashCluster<S>(grammar: Grammar<S>, arg: string): boolean {
  if (!/^\/./s.test(arg)) return false;
  try {
    readCluster(grammar, arg, () => undefined);
    return true;
  } catch {
    return false;
  }
}

function unknownOption<S>(grammar: Grammar<S>, typed: string, arg: string): CrushError {
  const names = allOptions(grammar).flatMap(({ long }) => [long, oppositeName(long)]);
  const word = arg.replace(/^--?|=.*/gs, '');
  const near = word.length > 2 ? nearestOption(word, names) : undefined;
  const meant = grammar.habits[typed] ?? (near && `--${near}`);
  return new CrushError('BAD_OPTION', `unknown option ${typed}${arg === typed ? '' : ` in ${arg}`}`, {
    hint: meant
      ? `did you mean ${meant}?`
      : `${grammar.name} --help lists the options; put -- before a name that begins with a hyphen`,
  });
}

/** A shared `no-` must not make two names look alike. */
function nearestOption(word: string, names: readonly string[]): string | undefined {
  if (!word.startsWith('no-')) return nearest(word, names);
  const near = nearest(word.slice(3), names);
  return near && oppositeName(near);
}
