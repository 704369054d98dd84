import { CrushError } from '../../base/errors.ts';
import type { PackOptions } from '../../pack/options.ts';
import type { Display } from '../../report/pack-display.ts';
import type { CommonSettings } from '../command.ts';

/** What crush's arguments come to. An option for `pack` sets the field of PackOptions that it stands for. */
export interface CrushSettings extends CommonSettings, Omit<PackOptions, 'archive' | 'choices'> {
  /** `-z` */
  askComment?: boolean | undefined;
  /** `-Q` */
  askEach?: boolean | undefined;
  /** `--convert --plain` */
  plain?: boolean | undefined;
  snapshot?: string | undefined;
  /** `-i` */
  display?: Display | undefined;
}

/** Pure: `packJob` adds what needs the terminal. */
export function toPackOptions(settings: CrushSettings): PackOptions {
  const { archive, quiet, json } = settings;
  if (!archive) throw new CrushError('BAD_OPTION', 'no archive is named', { hint: 'name it before the files' });
  if (settings.plain)
    throw new CrushError('BAD_OPTION', '--plain goes with --convert', {
      hint: 'write crush --convert --plain ARCHIVE',
    });
  return { ...settings, archive, loserUnseen: Boolean(quiet && !json) };
}
