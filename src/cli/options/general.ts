import type { RunOptions } from '../../base/run-options.ts';
import type { OptionGroup } from '../arguments/option.ts';
import { folder, oneOf, size, wholeNumber } from '../arguments/values.ts';
import type { CommonSettings, Mode } from '../command.ts';

/** For completion only: the user's configuration may add more. */
export const ARCHIVER_NAMES = 'zip arj zoo lha ha uc2 7z gzip bzip2 xz zstd brotli cru none'.split(' ');

export const RESOURCES: OptionGroup<RunOptions> = {
  title: 'Resources',
  options: [
    {
      long: 'threads',
      value: wholeNumber(1, 1024, (threads) => ({ threads })),
      help: 'Use N threads; by default one a core, as far as memory allows',
    },
    {
      long: 'memory',
      value: size((memory) => ({ memory })),
      help: 'Fit threads and blocks into SIZE; by default half of what the machine has',
    },
    { long: 'temp-dir', value: folder((tempDir) => ({ tempDir })), help: 'Keep work files in DIR' },
  ],
};

export const ABOUT: OptionGroup<CommonSettings> = {
  title: 'Help',
  options: [
    { long: 'help', help: 'Show all the options, with examples' },
    { long: 'version', help: 'Show the version' },
    {
      long: 'completions',
      value: oneOf(['bash', 'zsh', 'fish'], (shell) => ({ shell })),
      help: 'Print the completion script for a shell',
    },
  ],
};

/** They stand first in a table of modes, so that `--help` may follow any command line. */
export function aboutModes<S extends CommonSettings>(): Mode<S>[] {
  return (['help', 'version', 'completions'] as const).map((option) => ({
    option,
    takesArchive: false,
    accepts: 'all',
    load: async () => ({ run: (await import('../help/modes.ts'))[option] }),
  }));
}
