import type { OptionGroup } from '../../arguments/option.ts';
import { folder, oneOf } from '../../arguments/values.ts';
import { METADATA } from '../../options/metadata.ts';
import type { UncrushSettings } from '../settings.ts';

/** These rule each other out, and the last one given stands. */
const NO_POLICY = { overwrite: undefined, keepOldFiles: undefined, keepNewerFiles: undefined };

export const RESTORING: OptionGroup<UncrushSettings> = {
  title: 'Extracting',
  options: [
    {
      long: 'directory',
      value: folder((destination) => ({ destination })),
      help: 'Extract into DIR; a pathspec may then end in /',
    },
    { long: 'overwrite', short: 'o', on: { ...NO_POLICY, overwrite: true }, help: 'Replace files without asking' },
    {
      long: 'only-newer',
      short: 'u',
      on: { only: 'newer' },
      help: 'Extract only new files and newer ones; still asks, unless -o is given',
    },
    { long: 'only-new', short: 'a', on: { only: 'new' }, help: 'Extract only files that are not there' },
    {
      long: 'keep-old-files',
      on: { ...NO_POLICY, keepOldFiles: true },
      help: 'Replace nothing, and report each file that is in the way',
    },
    {
      long: 'keep-newer-files',
      on: { ...NO_POLICY, keepNewerFiles: true },
      help: 'Replace only files that are older than those in the archive',
    },
    {
      long: 'backup',
      value: oneOf(['simple', 'numbered', 'existing'], (backup) => ({ backup })),
      longDefault: 'existing',
      help: 'Rename a file that is in the way to NAME~ or NAME.~1~; by default numbered where such names exist',
    },
  ],
};

export const RESTORED_NAMES: OptionGroup<UncrushSettings> = {
  title: 'Names and metadata',
  options: [
    { long: 'flat', short: 'i', on: { flat: true }, help: 'Ignore the folders in paths' },
    ...METADATA,
    {
      long: 'same-owner',
      on: { sameOwner: true },
      off: { sameOwner: false },
      help: 'Restore owners, as root does by default',
    },
    {
      long: 'same-permissions',
      on: { samePermissions: true },
      off: { samePermissions: false },
      help: 'Restore modes exactly, set-id bits included; the opposite applies the umask',
    },
    { long: 'touch', on: { touch: true }, help: 'Do not restore times' },
  ],
};
