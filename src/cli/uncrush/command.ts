import type { Command } from '../command.ts';
import { ABOUT, aboutModes, RESOURCES } from '../options/general.ts';
import { BACKUPS } from './options/backups.ts';
import { DISPLAY, LOOKING } from './options/looking.ts';
import { ALWAYS_ON, CHOOSING, READING } from './options/reading.ts';
import { RESTORED_NAMES, RESTORING } from './options/restoring.ts';
import type { UncrushSettings } from './settings.ts';

export const UNCRUSH: Command<UncrushSettings> = {
  name: 'uncrush',
  purpose: 'extract, list and test archives',
  usage: ['[options] archive [destination/] [pathspec...] [@list...]', '[options] --find PATTERN archive...'],
  tasks: [
    ['uncrush backup', 'Extract everything here'],
    ['uncrush backup out/', 'Extract into the folder out'],
    ["uncrush backup '*.txt'", 'Extract some files'],
    ['uncrush -v backup', 'List the files'],
    ['uncrush --test backup', 'Check the archive'],
  ],
  description: [
    'uncrush opens what crush writes, the archives of CRUSH from 1994, and plain archives and tarballs. It finds the format from the content, writes only inside the destination, and asks before it replaces a file.',
    'An archive name with no extension is looked for with the known ones; - is standard input. The destination ends in / or \\. A pathspec with no folder matches at any depth, and one that names a folder takes what is in it. @list is a response file, with one pathspec a line.',
  ],
  examples: [
    ['uncrush -uo backup', 'Bring the files here up to date, without questions'],
    ['uncrush --stdout backup README.md', 'Print one file'],
    ["uncrush -vl backup '*.c' > list", 'Make a response file, for uncrush backup @list'],
    ['uncrush --strip-components 1 release.tar.xz src/', 'Extract without the top folder'],
  ],
  habits: {
    '-C': '--directory',
    '-d': '--directory',
    '-h': '--help',
    '-k': '--keep-old-files',
    '-O': '--stdout',
    '-t': '--test',
    '-y': '-o',
    '--force': '-o',
    '--yes': '-o',
    '--xform': '--transform',
    '--skip-old-files': '-a',
    '--to-stdout': '--stdout',
    '--preserve-permissions': '--same-permissions',
  },
  // In the order of the help.
  groups: [RESTORING, LOOKING, CHOOSING, RESTORED_NAMES, READING, BACKUPS, DISPLAY, RESOURCES, ALWAYS_ON, ABOUT],
  // The first whose option is given runs.
  modes: [
    ...aboutModes<UncrushSettings>(),
    { option: 'find', takesArchive: false, load: () => import('./modes/find.ts') },
    { option: 'list', takesArchive: true, accepts: ['show-comment'], load: () => import('./modes/list.ts') },
    { option: 'show-comment', takesArchive: true, load: () => import('./modes/show-comment.ts') },
    { option: 'test', takesArchive: true, load: () => import('./modes/extract.ts') },
    { option: 'stdout', takesArchive: true, load: () => import('./modes/print.ts') },
    { option: 'diff', takesArchive: true, load: () => import('./modes/diff.ts') },
    { option: 'info', takesArchive: true, load: () => import('./modes/info.ts') },
    { option: 'reindex', takesArchive: true, load: () => import('./modes/reindex.ts') },
    { option: 'incremental', takesArchive: true, load: () => import('./modes/incremental.ts') },
  ],
  defaultMode: { takesArchive: true, load: () => import('./modes/extract.ts') },
  defaults: () => ({ operands: [], choices: [] }),
};
