import type { Command } from '../command.ts';
import { ABOUT, aboutModes, RESOURCES } from '../options/general.ts';
import { ARCHIVER, EFFORT } from './options/archiver.ts';
import { BACKUPS } from './options/backups.ts';
import { CHANGING } from './options/changing.ts';
import { CHOOSING, LEAVING_OUT } from './options/choosing.ts';
import { COMPARING } from './options/comparing.ts';
import { DISPLAY } from './options/display.ts';
import { REPORTS } from './options/reports.ts';
import { STORED_NAMES, WRITING } from './options/writing.ts';
import { withReports } from './reporting/with-reports.ts';
import type { CrushSettings } from './settings.ts';

export const CRUSH: Command<CrushSettings> = withReports({
  name: 'crush',
  purpose: 'make smaller archives, with any archiver',
  usage: [
    '[options] archive [pathspec...] [@list...]',
    '[options] --batch @jobs',
    '[options] --survey [pathspec...]',
    '--merge report.json... [--report FILE]',
    '--update archive [pathspec...]',
    '--delete archive pathspec...',
    '--convert pattern...',
  ],
  tasks: [
    ['crush backup folder', 'Pack a folder into backup.zip'],
    ['crush -r backup', 'Pack everything here, subfolders included'],
    ['crush --max backup.cru folder', 'Make the smallest archive'],
    ['crush release.tar.xz folder', 'Make a tarball that any tar opens'],
    ['crush -v backup folder', 'See what would be packed'],
    ['uncrush backup out/', 'Get the files back'],
  ],
  description: [
    'crush joins the files into one well-ordered stream before the archiver sees them. It makes the plain archive too, keeps the smaller, and reads it back before giving it its name.',
    "An archive name with no extension gets the archiver's; [] is a name made from the time, and - is standard output. A folder that is named is taken whole. In a pathspec *, ? and ** match in either case. @list is a response file, with one pathspec a line; redirected output is such a file, of what was stored.",
  ],
  examples: [
    ["crush -r docs '*.md' -x'draft*'", 'All Markdown files here and below, but for drafts'],
    ["crush -r -:-7 '[]'", 'What changed in the last week, under a new name'],
    ['crush --best backup folder', 'Race the archivers and keep the smallest'],
    ['crush -lt10 backup folder', 'LHA, crushed only if that saves 10%'],
    ['crush -rQv backup > list', 'Choose files one by one, for crush backup @list'],
    ['crush - folder | uncrush - out/', 'Copy through a pipe'],
  ],
  habits: {
    '-J': 'a name that ends in .tar.xz',
    '-T': '--files-from',
    '-X': '--exclude-from',
    '-R': '-r',
    '-V': '--version',
    '-1': '--fast',
    '-9': '--max',
    '--force': '-y',
    '--format': '--tar-format',
    '--xform': '--transform',
    '--overwrite': '-y',
    '--remove-files': '-m',
  },
  // In the order of the help.
  groups: [
    CHOOSING,
    LEAVING_OUT,
    ARCHIVER,
    EFFORT,
    COMPARING,
    WRITING,
    CHANGING,
    STORED_NAMES,
    BACKUPS,
    REPORTS,
    DISPLAY,
    RESOURCES,
    ABOUT,
  ],
  // The first whose option is given runs.
  modes: [
    ...aboutModes<CrushSettings>(),
    { option: 'batch', takesArchive: false, accepts: 'all', load: () => import('./modes/batch.ts') },
    { option: 'survey', takesArchive: false, load: () => import('./modes/survey.ts') },
    { option: 'merge', takesArchive: false, load: () => import('./modes/merge.ts') },
    { option: 'list-archivers', takesArchive: false, load: () => import('./modes/list-archivers.ts') },
    { option: 'convert', takesArchive: false, accepts: ['dry-run'], load: () => import('./modes/convert.ts') },
    { option: 'update', takesArchive: true, load: () => import('./modes/update.ts') },
    { option: 'delete', takesArchive: true, load: () => import('./modes/delete.ts') },
    { option: 'dry-run', takesArchive: true, accepts: ['snapshot'], load: () => import('./modes/dry-run.ts') },
    { option: 'estimate', takesArchive: true, accepts: ['snapshot'], load: () => import('./modes/estimate.ts') },
    { option: 'snapshot', takesArchive: true, load: () => import('./modes/snapshot.ts') },
  ],
  defaultMode: { takesArchive: true, load: () => import('./modes/pack.ts') },
  defaults: () => ({ operands: [], choices: [] }),
});
