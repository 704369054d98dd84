import type { Option, OptionGroup } from '../../arguments/option.ts';
import { oneOf, size, text, wholeNumber } from '../../arguments/values.ts';
import { ARCHIVER_NAMES } from '../../options/general.ts';
import type { CrushSettings } from '../settings.ts';

function letter(short: string, archiver: string): Option<CrushSettings> {
  return { long: archiver, short, on: { archiver, best: undefined }, help: `Use ${archiver.toUpperCase()}` };
}

export const ARCHIVER: OptionGroup<CrushSettings> = {
  title: 'Archiver and format',
  options: [
    {
      long: 'archiver',
      value: text('NAME', (archiver) => ({ archiver, best: undefined }), ARCHIVER_NAMES),
      help: `One of ${ARCHIVER_NAMES.join(', ')}. Without it the extension decides, and then zip`,
    },
    letter('j', 'arj'),
    letter('o', 'zoo'),
    letter('l', 'lha'),
    letter('h', 'ha'),
    letter('u', 'uc2'),
    {
      long: 'best',
      value: text(
        'A,B,...',
        (names) => ({ best: names.split(',').filter(Boolean), archiver: undefined }),
        ARCHIVER_NAMES,
      ),
      longDefault: '',
      help: 'Try every usable archiver, or those named, and keep the smallest archive',
    },
    {
      long: 'engine',
      value: oneOf(['auto', 'program', 'builtin'], (engine) => ({ engine })),
      help: "Run the archiver's installed program, or the built-in engine",
    },
    { long: 'list-archivers', help: 'Show which archivers are usable here, and how to get the rest' },
    {
      long: 'stream',
      value: oneOf(['cru', 'cru1', 'tar'], (stream) => ({ stream })),
      help: 'Join the files as version 2 (the default), as CRUSH did in 1994, or as tar',
    },
    { long: 'tar', on: { stream: 'tar' }, help: 'The same as --stream tar; names such as x.tar.gz imply it' },
    {
      long: 'tar-format',
      value: oneOf(['pax', 'ustar', 'gnu'], (tarFormat) => ({ tarFormat })),
      help: 'The kind of tar headers; pax by default',
    },
  ],
};

export const EFFORT: OptionGroup<CrushSettings> = {
  title: 'Effort',
  options: [
    { long: 'fast', on: { effort: 'fast' }, help: 'Take less time, for a larger archive' },
    { long: 'max', on: { effort: 'max' }, help: 'Take much more time, for the smallest archive' },
    {
      long: 'search',
      short: 'f',
      value: wholeNumber(1, undefined, (search) => ({ search })),
      shortDefault: '5',
      help: 'Try other orders and settings until N (5) in a row fail; Ctrl-C keeps the best so far',
    },
    {
      long: 'block-size',
      value: size((blockSize) => ({ blockSize })),
      help: 'Cut the stream into blocks of SIZE (64M) that decode alone',
    },
  ],
};
