import type { ChosenEngine } from '../../../adapters/choose.ts';
import type { Entry, SourceEntry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { storedName } from '../../select/stored-name.ts';
import { checkFit } from '../check.ts';
import { plainLoses } from '../contest/plain-form.ts';
import type { Recipe } from '../job.ts';
import type { Target } from '../target.ts';
import { foldersAbove } from '../verify.ts';

const READ_ONLY = 0x01;
const HIDDEN_OR_SYSTEM = 0x06;
const WRITE_DOS_ATTRIBUTES = ['zip', 'uc2'];

/** Why these entries cannot be extracted together whatever their order, if they cannot. */
export function clashAmong(entries: Iterable<Entry>): string | undefined {
  const byName = new Map<string, Entry>();
  for (const entry of entries) {
    const other = byName.get(storedName(entry.path));
    if (other && (other.type !== 'folder' || entry.type !== 'folder')) {
      return `"${other.path}" and "${entry.path}" are one name`;
    }
    byName.set(storedName(entry.path), entry);
  }
  for (const [name, { path }] of byName) {
    const above = foldersAbove(name)
      .map((folder) => byName.get(folder))
      .find((entry) => entry && entry.type !== 'folder');
    if (above) return `"${path}" needs "${above.path}" to be a folder`;
  }
  return undefined;
}

/** A format of Unix has no place for DOS's read-only attribute but the mode. */
export function withDosMode(entry: SourceEntry): SourceEntry {
  const readOnly = entry.type === 'file' && entry.mode === undefined && (entry.dosAttributes ?? 0) & READ_ONLY;
  return readOnly ? { ...entry, mode: 0o444 } : entry;
}

/** Throws DOES_NOT_FIT, naming it, if the new archive would lose something. */
export async function refuseLosses(
  recipe: Recipe,
  target: Target,
  engine: ChosenEngine,
  plain: boolean,
): Promise<void> {
  const { adapter, stream } = target;
  if (!plain && stream === 'cru') return;
  if (!plain) await checkFit(recipe, target);
  const keepsAttributes = plain ? WRITE_DOS_ATTRIBUTES.includes(adapter.name) : stream === 'cru1';
  const hidden = keepsAttributes
    ? undefined
    : recipe.entries.find(({ dosAttributes = 0 }) => dosAttributes & HIDDEN_OR_SYSTEM);
  const noPlace = stream === 'tar' && Buffer.byteLength(recipe.summary.comment ?? '') > engine.keeps.commentBytes;
  const loss =
    (plain ? plainLoses({ ...recipe, target, engine, advance: () => {} }) : undefined) ??
    (recipe.summary.increment && 'the record of deletions') ??
    (noPlace ? 'the comment' : hidden && `the DOS attributes of "${hidden.path}"`);
  if (!loss) return;
  const format = plain && adapter.holds === 'members' ? `a plain ${adapter.name} archive` : `a ${stream} stream`;
  throw new CrushError('DOES_NOT_FIT', `${format} would lose ${loss}`, {
    hint: 'a solid archive keeps it, and a tarball keeps links and devices',
  });
}
