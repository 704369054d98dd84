import { entryName } from '../../../report/listing.ts';
import { printable } from '../../../report/text.ts';
import type { Choice } from '../../../select/options.ts';
import { type ListedEntry, publicEntry } from '../../../unpack/public-entry.ts';
import { searchArchives } from '../../../unpack/search.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import type { UncrushSettings } from '../settings.ts';

interface Found extends Outcome {
  /** How many were searched. */
  archives: number;
  matches: (ListedEntry & { archive: string })[];
}

export async function run(settings: UncrushSettings, { terminal }: ModeContext<UncrushSettings>): Promise<Found> {
  const { sought = [], operands } = settings;
  // The operands name archives here, so of the choices only the exclusions are about members.
  const exclusions = settings.choices.filter(({ kind }) => kind !== 'pathspec' && kind !== 'response-file');
  const found: Found = { archives: 0, matches: [], warnings: terminal.warnings };
  let any = false;
  await searchArchives({
    ...settings,
    ...terminal.watch(),
    archives: operands,
    choices: [...sought.map((text): Choice => ({ kind: 'pathspec', text })), ...exclusions],
    async onSearched(archive, matches) {
      found.archives++;
      any ||= matches.length > 0;
      if (!settings.json)
        await terminal.out.print(matches.map((entry) => `${printable(archive)}: ${entryName(entry)}`));
      else for (const entry of matches) found.matches.push({ archive, ...publicEntry(entry) });
    },
  });
  if (!any && found.archives > 0) {
    terminal.warn({ level: 'warning', code: 'no-match', message: `nothing matches "${sought.join('", "')}"` });
  }
  return found;
}
