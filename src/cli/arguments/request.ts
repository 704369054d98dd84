import { CrushError } from '../../base/errors.ts';
import type { Choice } from '../../select/options.ts';
import type { Command, CommonSettings, Mode } from '../command.ts';
import { splitLine } from './split-line.ts';
import { type OperandWord, type OptionWord, readWords, type SlashRule, type Word } from './words.ts';

/** All that reading a command line needs to know about the machine, so that it is otherwise a pure function. */
export interface Surroundings {
  windows: boolean;
  exists(path: string): boolean;
}

export interface Request<S extends CommonSettings> {
  mode: Mode<S>;
  settings: S;
  /** The options in force but the mode's own, to be handed on to the jobs of a batch. */
  options: OptionWord<S>[];
}

/** Reads one argument list on top of `inherited` options, which it may switch off. Throws BAD_OPTION. */
export function readRequest<S extends CommonSettings>(
  command: Command<S>,
  args: readonly string[],
  inherited: readonly OptionWord<S>[],
  surroundings: Surroundings,
): Request<S> {
  const own = readWords(command, args, slashRule(surroundings));
  const words = withoutForgotten([...inherited, ...own]);
  const options = words.filter((word) => 'option' in word);
  const mode = chooseMode(command, options);
  if (mode.takesArchive) refuseDetachedValue(own);
  const settings = command.defaults();
  for (const word of words) {
    if ('option' in word) Object.assign(settings, changeBy(word, settings));
    else if (mode.takesArchive && settings.archive === undefined) settings.archive = word.operand;
    else {
      settings.operands.push(word.operand);
      settings.choices.push(toChoice(word, settings, surroundings));
    }
  }
  return { mode, settings, options: options.filter((word) => word.option.long !== mode.option) };
}

/** The options in `CRUSH` or `UNCRUSH`, checked. */
export function readVariable<S extends CommonSettings>(command: Command<S>, text = ''): OptionWord<S>[] {
  try {
    return readWords(command, splitLine(text), () => true).map((word) => {
      if ('operand' in word) throw new CrushError('BAD_OPTION', `"${word.operand}" is not an option`);
      changeBy(word, command.defaults());
      return word;
    });
  } catch (error) {
    if (!(error instanceof CrushError)) throw error;
    const message = `in the ${command.name.toUpperCase()} environment variable: ${error.message}`;
    throw new CrushError(error.code, message, { hint: error.hint ?? 'it may hold options only' });
  }
}

/** A new archive does not exist yet, so a word whose folder exists is a path too. */
function slashRule({ windows, exists }: Surroundings): SlashRule {
  return (word, afterOperand) => windows || !(afterOperand || exists(/^\/[^/]*/.exec(word)?.[0] ?? word));
}

/** In `crush -t 10 backup docs` the archive would be 10.zip. */
function refuseDetachedValue<S>(words: readonly Word<S>[]): void {
  const [archive, next] = words.filter((word) => 'operand' in word);
  const before = archive && words[words.indexOf(archive) - 1];
  if (!archive || archive.literal || !next || !before || !('option' in before) || !before.bare) return;
  const { operand } = archive;
  const { digits, name = '' } = before.option.value ?? {};
  const isValue = digits
    ? /^\d{1,3}$/.test(operand)
    : /^\w+(,\w+)+$/.test(operand) || name.split('|').includes(operand);
  if (!isValue) return;
  const joined = before.typed + (before.typed.startsWith('--') ? '=' : '') + operand;
  throw new CrushError(
    'BAD_OPTION',
    `"${operand}" stands apart from ${before.typed}, and would be the archive's name`,
    {
      hint: `write ${joined}, or ./${operand} for an archive of that name`,
    },
  );
}

function withoutForgotten<S>(words: readonly Word<S>[]): Word<S>[] {
  let kept: Word<S>[] = [];
  for (const word of words) {
    if ('option' in word && word.opposite && !word.option.off) {
      kept = kept.filter((earlier) => !('option' in earlier && earlier.option === word.option));
    } else kept.push(word);
  }
  return kept;
}

function chooseMode<S extends CommonSettings>(command: Command<S>, options: readonly OptionWord<S>[]): Mode<S> {
  const wordOf = (mode: Mode<S>): OptionWord<S> | undefined => options.find((word) => word.option.long === mode.option);
  const [mode = command.defaultMode, ...others] = command.modes.filter(wordOf);
  const clash = others.find((other) => mode.accepts !== 'all' && !mode.accepts?.includes(other.option ?? ''));
  if (!clash) return mode;
  throw new CrushError('BAD_OPTION', `${wordOf(mode)?.typed} and ${wordOf(clash)?.typed} cannot be used together`, {
    hint: 'run them one after the other',
  });
}

function changeBy<S>({ option, typed, value, opposite }: OptionWord<S>, settings: S): Partial<S> | undefined {
  if (opposite) return option.off;
  if (!option.value) return option.on;
  const change = value === undefined ? undefined : option.value.take(value, settings);
  if (change) return change;
  if (value === undefined) {
    throw new CrushError('BAD_OPTION', `${typed} needs a value`, {
      hint: `write --${option.long} ${option.value.name}`,
    });
  }
  throw new CrushError('BAD_OPTION', `${typed} cannot be "${value}"`, { hint: `give ${option.value.expected}` });
}

function toChoice({ operand, literal }: OperandWord, settings: CommonSettings, { exists }: Surroundings): Choice {
  if (!literal && /^@./s.test(operand) && !exists(operand)) return { kind: 'response-file', file: operand.slice(1) };
  const { wildcards, anchored, ignoreCase } = settings;
  if (wildcards === undefined && anchored === undefined) return { kind: 'pathspec', text: operand };
  return { kind: 'pathspec', text: operand, byTar: { wildcards, anchored: anchored ?? true, ignoreCase } };
}
