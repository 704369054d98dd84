import { CrushError } from '../../base/errors.ts';
import type { PackOptions } from '../../pack/options.ts';
import { entryName } from '../../report/listing.ts';
import { statusLine } from '../../report/progress-line.ts';
import { formatCount } from '../../report/units.ts';
import { nameLine } from '../terminal/name-line.ts';
import { jsonClash } from '../terminal/standard-output.ts';
import type { Terminal } from '../terminal/terminal.ts';
import { commentOf, eachFileQuestion, replaceQuestion } from './questions.ts';
import { pathToChoose } from './response-list.ts';
import { type CrushSettings, toPackOptions } from './settings.ts';

/** The options for one `pack`, with its questions, progress, warnings and output tied to the terminal. */
export async function packJob(settings: CrushSettings, terminal: Terminal): Promise<PackOptions> {
  return {
    ...toPackOptions(settings),
    stdout: settings.archive === '-' ? archiveOutput(terminal) : undefined,
    never: [...(settings.never ?? []), ...terminal.out.files],
    query: eachFileQuestion(settings, terminal),
    overwrite: replaceQuestion(settings, terminal),
    comment: await commentOf(settings, terminal),
    onStored: storedReporter(settings, terminal),
    ...(settings.search ? watchSearch(settings, terminal) : terminal.watch()),
  };
}

function archiveOutput(terminal: Terminal): NodeJS.WritableStream {
  if (terminal.settings.json) throw jsonClash('the archive');
  if (!terminal.out.isTerminal) return process.stdout;
  throw new CrushError('BAD_OPTION', 'an archive is not written to a terminal', {
    hint: 'redirect the output, or name a file in place of -',
  });
}

function storedReporter({ archive, quiet, json, verbose }: CrushSettings, terminal: Terminal): PackOptions['onStored'] {
  const listed = !terminal.out.isTerminal && archive !== '-' && !quiet && !json;
  return (entry) => {
    if (verbose) terminal.screen.say([entryName(entry)]);
    const path = listed ? pathToChoose(entry) : undefined;
    if (path !== undefined) terminal.out.add(nameLine(path, terminal.out));
  };
}

function watchSearch({ quiet }: CrushSettings, terminal: Terminal): Partial<PackOptions> {
  const search = new AbortController();
  const finish = (): void => {
    search.abort();
    terminal.tell(['Finishing with the best so far; Ctrl-C again gives up.']);
  };
  const watching = terminal.watch();
  return {
    ...watching,
    endSearch: search.signal,
    onProgress(progress) {
      // Before packing begins, as at a question, there is nothing to keep and Ctrl-C means stop.
      if (progress.stage === 'pack' && !search.signal.aborted) terminal.interrupts.onFirstCtrlC = finish;
      watching.onProgress?.(progress);
    },
    onSearchTry({ tries, bestBytes }) {
      if (!search.signal.aborted) terminal.interrupts.onFirstCtrlC = finish;
      const parts = [`Try ${tries + 1}`, `best so far ${formatCount(bestBytes)} bytes`, 'Ctrl-C keeps it'];
      if (!quiet) terminal.screen.status((style) => statusLine(parts, style.width));
    },
  };
}
