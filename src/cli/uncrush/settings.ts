import { CrushError } from '../../base/errors.ts';
import type { UnpackOptions } from '../../unpack/options.ts';
import type { CommonSettings } from '../command.ts';

/** What uncrush's arguments come to. An option for `unpack` sets the field of UnpackOptions that it stands for. */
export interface UncrushSettings extends CommonSettings, Omit<UnpackOptions, 'archive' | 'choices'> {
  /** `-l` */
  namesOnly?: boolean | undefined;
  ignoreSequence?: boolean | undefined;
  /** Each `--find`. */
  sought?: readonly string[] | undefined;
}

/** It ends in a separator, or is a drive alone. */
const DESTINATION = process.platform === 'win32' ? /[/\\]$|^[a-z]:$/i : /[/\\]$/;

/** Pure: `unpackJob` adds what needs the terminal. Without `--directory`, a pathspec may be the destination. */
export function toUnpackOptions(settings: UncrushSettings): UnpackOptions {
  const { archive, choices } = settings;
  if (!archive) throw new CrushError('BAD_OPTION', 'no archive is named', { hint: 'name it before the files' });
  const word = choices.filter((choice) => choice.kind === 'pathspec').find(({ text }) => DESTINATION.test(text));
  if (settings.destination !== undefined || !word) return { ...settings, archive };
  const destination = word.text.endsWith('\\') ? word.text.replaceAll('\\', '/') : word.text;
  return { ...settings, archive, destination, choices: choices.filter((choice) => choice !== word) };
}

/** For a mode that is about one whole archive. */
export function refuseOperands({ operands }: UncrushSettings, option: string): void {
  if (operands.length === 0) return;
  throw new CrushError('BAD_OPTION', `${option} takes one archive and nothing more, but "${operands[0]}" follows`, {
    hint: 'run it once for each archive',
  });
}
