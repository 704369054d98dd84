import { addAbortSignal } from 'node:stream';
import { isatty } from 'node:tty';
import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { entryName } from '../../report/listing.ts';
import { printable } from '../../report/text.ts';
import { counted, formatMoment } from '../../report/units.ts';
import type { DiskState, OverwriteQuestion, UnpackOptions } from '../../unpack/options.ts';
import type { Terminal } from '../terminal/terminal.ts';
import { toUnpackOptions, type UncrushSettings } from './settings.ts';

const DISK_STATES: Record<DiskState, string> = {
  newer: 'is NEWER',
  older: 'is OLDER',
  identical: 'is IDENTICAL',
  'same-date-other-size': 'has the SAME DATE and a DIFFERENT SIZE',
  'same-date-other-content': 'has the SAME DATE and size, and DIFFERENT CONTENT',
};

/** The options for one `unpack` or `listArchive`, with its questions, progress and warnings tied to the terminal. */
export function unpackJob(settings: UncrushSettings, terminal: Terminal): UnpackOptions {
  const prompter = settings.overwrite ? undefined : terminal.prompter;
  return {
    ...toUnpackOptions(settings),
    stdin: settings.archive === '-' ? archiveInput(terminal.interrupts.signal) : undefined,
    overwrite: prompter
      ? (clash) => prompter.chooseForEach(replaceQuestion(clash, settings.clock24))
      : settings.overwrite,
    onEntry: settings.verbose ? (entry) => terminal.screen.say([entryName(entry)]) : undefined,
    ...terminal.watch(),
  };
}

/** The signal ends a wait for a writer that has gone quiet. */
function archiveInput(signal: AbortSignal): AsyncIterable<Buffer> {
  if (!isatty(0)) return addAbortSignal(signal, process.stdin);
  throw new CrushError('BAD_OPTION', 'an archive is not read from a terminal', {
    hint: 'pipe it in, or name a file in place of -',
  });
}

function replaceQuestion({ entry, disk }: OverwriteQuestion, clock24: boolean | undefined): string {
  const facts = ({ size, mtimeNs }: Pick<Entry, 'size' | 'mtimeNs'>): string =>
    `${formatMoment(mtimeNs, clock24)}  ${counted(size, 'byte')}`;
  return [
    `${printable(entry.path)} exists, and the file on disk ${DISK_STATES[disk.state]}.`,
    `  on disk     ${facts(disk)}`,
    `  in archive  ${facts(entry)}`,
    '  Replace it?',
  ].join('\n');
}
