import type { Entry } from '../base/entry.ts';
import type { UnpackOptions } from './options.ts';

type Change = (entry: Entry) => Entry;

export type Placement = (entry: Entry) => Entry | undefined;

export function givesOwners({ sameOwner, owner, group }: UnpackOptions): boolean {
  return keepsOwners(sameOwner) || owner !== undefined || group !== undefined;
}

function keepsOwners(sameOwner: boolean | undefined): boolean {
  return sameOwner ?? process.geteuid?.() === 0;
}

/** The name and metadata that the options give an entry; undefined if they leave it no name. */
export async function placementOf(options: UnpackOptions): Promise<Placement> {
  const { transforms, stripComponents, owner, group, mode, mtime } = options;
  const renames = transforms?.length || stripComponents;
  const rename: Placement = renames ? (await import('../select/rename.ts')).renamer(options) : (entry) => entry;
  const changes: Change[] = [];
  if (options.flat) changes.push((entry) => ({ ...entry, path: entry.path.slice(entry.path.lastIndexOf('/') + 1) }));
  if (!keepsOwners(options.sameOwner)) {
    if (givesOwners(options)) changes.push((entry) => ({ ...entry, uid: undefined, gid: undefined }));
  } else if (!options.numericOwner) changes.push(await ownersByName());
  if (options.samePermissions === false) changes.push(underUmask(process.umask()));
  if (options.touch) changes.push((entry) => ({ ...entry, mtimeNs: undefined }));
  if ((owner ?? group ?? mode ?? mtime) !== undefined) {
    changes.push((await import('../select/metadata.ts')).metadataOverrides(options));
  }
  return (stored) => {
    const renamed = options.flat && stored.type === 'folder' ? undefined : rename(stored);
    return renamed && changes.reduce((entry, change) => change(entry), renamed);
  };
}

/** As in tar, a name that this machine knows counts for more than the stored number. */
async function ownersByName(): Promise<Change> {
  const { users, groups } = await import('../select/accounts.ts');
  return (entry) => {
    const uid = (entry.owner ? users.idOf(entry.owner) : undefined) ?? entry.uid;
    const gid = (entry.group ? groups.idOf(entry.group) : undefined) ?? entry.gid;
    return uid === entry.uid && gid === entry.gid ? entry : { ...entry, uid, gid };
  };
}

function underUmask(umask: number): Change {
  return (entry) => (entry.mode === undefined ? entry : { ...entry, mode: entry.mode & 0o777 & ~umask });
}
