import { type Option, oppositeName } from '../arguments/option.ts';

/** `-r`, `-f[N]`, `-xPATHSPEC`; empty if there is no short form. */
function shortForm<S>({ short, value, shortDefault }: Option<S>): string {
  if (!short) return '';
  return `-${short}${!value ? '' : shortDefault === undefined ? value.name : `[${value.name}]`}`;
}

/** `--move`, `--[no-]index`, `--threads N`, `--checkpoint[=N]`. */
export function longForm<S>({ long, value, off, longDefault }: Option<S>): string {
  if (!value) return `--${off ? '[no-]' : ''}${long}`;
  return longDefault === undefined ? `--${long} ${value.name}` : `--${long}[=${value.name}]`;
}

export function forms<S>(option: Option<S>): string {
  return [shortForm(option), longForm(option)].filter(Boolean).join(', ');
}

/** An option as a shell completes it. */
export interface Completion {
  long: string;
  /** Only one letter or digit; shells can do nothing with `-:`. */
  short: string | undefined;
  help: string;
  value: 'none' | 'optional' | 'required';
  offers: 'files' | 'folders' | readonly string[] | undefined;
}

/** Of the opposites only those that the help shows are offered, or they would double every list. */
export function completionsOf<S>(options: readonly Option<S>[]): Completion[] {
  return options.flatMap((option): Completion[] => {
    const { long, short = '', value, off, longDefault, shortDefault } = option;
    const standsAlone = /^\w$/.test(short) && (!value || shortDefault !== undefined);
    const completion: Completion = {
      long,
      short: standsAlone ? short : undefined,
      help: option.help.replace(/[;.] .*/, ''),
      value: !value ? 'none' : longDefault === undefined ? 'required' : 'optional',
      offers: value?.offers,
    };
    const opposite = { ...completion, long: oppositeName(long), short: undefined, help: `The opposite of --${long}` };
    return off ? [completion, opposite] : [completion];
  });
}
