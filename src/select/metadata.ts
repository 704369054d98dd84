import { type Entry, NS_PER_SECOND } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { type Accounts, groups, users } from './accounts.ts';
import { tarDate } from './dates.ts';
import { parseMode } from './mode.ts';
import type { SelectOptions } from './options.ts';

export type MetadataOptions = Pick<
  SelectOptions,
  'owner' | 'group' | 'mode' | 'mtime' | 'numericOwner' | 'reproducible' | 'cwd' | 'dateOrder'
>;

/** GNU tar's `--owner`, `--group`, `--mode`, `--mtime` and `--numeric-owner`, and `--reproducible`. */
export function metadataOverrides(options: MetadataOptions): <Kind extends Entry>(entry: Kind) => Kind {
  const { reproducible, numericOwner } = options;
  const fixed: Partial<Entry> = reproducible ? { uid: 0, gid: 0, owner: undefined, group: undefined } : {};
  if (options.owner !== undefined) {
    const { name, id } = parseAccount(options.owner, users, '--owner');
    Object.assign(fixed, { owner: name }, id !== undefined && { uid: id });
  }
  if (options.group !== undefined) {
    const { name, id } = parseAccount(options.group, groups, '--group');
    Object.assign(fixed, { group: name }, id !== undefined && { gid: id });
  }
  if (numericOwner) Object.assign(fixed, { owner: undefined, group: undefined });
  if (options.mtime !== undefined) fixed.mtimeNs = tarDate(options.mtime, options);
  const changeMode = options.mode === undefined ? undefined : parseMode(options.mode);
  const latest = reproducible && options.mtime === undefined ? sourceDateEpoch() : undefined;
  if (!changeMode && Object.keys(fixed).length === 0) return (entry) => entry;

  return (entry) => {
    const result = { ...entry, ...fixed };
    const isFolder = entry.type === 'folder';
    if (changeMode) result.mode = changeMode(entry.mode ?? (isFolder ? 0o755 : 0o644), isFolder);
    if (latest !== undefined && (entry.mtimeNs ?? latest) > latest) result.mtimeNs = latest;
    return result;
  };
}

/** `NAME`, `NUMBER`, `+NUMBER` or `NAME:NUMBER`. A name that this machine does not know has no number. */
function parseAccount(text: string, accounts: Accounts, option: string): { name?: string; id?: number } {
  const [, name, digits] = /^\+?()(\d+)$/.exec(text) ?? /^([^:]*)(?::(\d+))?$/.exec(text) ?? [];
  if ((!name && !digits) || Number(digits) >= 2 ** 32) {
    throw new CrushError('BAD_OPTION', `cannot read ${option} "${text}"`, {
      hint: 'give a name, a number, or both, as in staff:50',
    });
  }
  const id = digits ? Number(digits) : accounts.idOf(name as string);
  return { name: name || accounts.nameOf(id as number), id };
}

function sourceDateEpoch(): bigint | undefined {
  const text = process.env.SOURCE_DATE_EPOCH;
  if (!text) return undefined;
  if (/^\d+$/.test(text)) return BigInt(text) * NS_PER_SECOND;
  throw new CrushError('BAD_OPTION', `cannot read SOURCE_DATE_EPOCH "${text}"`, {
    hint: 'set it to a number of seconds since 1970',
  });
}
