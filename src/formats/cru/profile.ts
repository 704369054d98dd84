import { type ByteReader, ByteWriter } from '../../base/bytes.ts';
import type { Entry, EntryType } from '../../base/entry.ts';
import { newerFormat } from '../../base/errors.ts';
import { nameFromBytes, nameToBytes } from '../../base/names.ts';

const TYPES: readonly EntryType[] = ['file', 'folder', 'symlink', 'hardlink', 'fifo', 'char-device', 'block-device'];
const STORAGES = ['none', 'content', 'parts'] as const;
const NUMBERS = ['mode', 'uid', 'gid', 'dosAttributes'] as const;
const NAMES = ['owner', 'group'] as const;
const TIMED = 1 << 6;
const DEVICE = 1 << 7;

export type Storage = (typeof STORAGES)[number];

/** The metadata that many entries have in common, and so is stored once. */
export interface Profile {
  shared: Omit<Entry, 'path' | 'size'>;
  storage: Storage;
  timed: boolean;
}

/** A quick test, for neighbours; it may miss that two devices are the same. */
export function sameProfile(a: Entry, b: Entry): boolean {
  const numbers = a.mode === b.mode && a.uid === b.uid && a.gid === b.gid && a.dosAttributes === b.dosAttributes;
  const timed = (a.mtimeNs === undefined) === (b.mtimeNs === undefined);
  return numbers && timed && a.type === b.type && a.owner === b.owner && a.group === b.group && a.device === b.device;
}

/** Equal for entries that have one profile. */
export function profileKey(entry: Entry, storage: Storage): string {
  const { type, mode, uid, gid, dosAttributes, owner, group, device, mtimeNs } = entry;
  const numbers = `${mode} ${uid} ${gid} ${dosAttributes} ${device?.major} ${device?.minor}`;
  return `${type} ${storage} ${mtimeNs === undefined} ${numbers} ${owner?.length} ${group?.length} ${owner}${group}`;
}

export function writeProfile(writer: ByteWriter, entry: Entry, storage: Storage): void {
  const values = new ByteWriter();
  let present = (entry.mtimeNs === undefined ? 0 : TIMED) | (entry.device ? DEVICE : 0);
  for (const [bit, key] of [...NUMBERS, ...NAMES].entries()) {
    const value = entry[key];
    if (value === undefined) continue;
    present |= 1 << bit;
    if (typeof value === 'number') values.varint(value);
    else values.counted(nameToBytes(value));
  }
  if (entry.device) values.varint(entry.device.major).varint(entry.device.minor);
  writer.u8(TYPES.indexOf(entry.type)).u8(STORAGES.indexOf(storage)).u8(present).bytes(values.finish());
}

export function readProfile(reader: ByteReader): Profile {
  const type = TYPES[reader.u8()];
  const storage = STORAGES[reader.u8()];
  if (!type || !storage) throw newerFormat('an unknown kind of entry');
  const present = reader.u8();
  const shared: Profile['shared'] = { type };
  for (const [bit, key] of NUMBERS.entries()) if (present & (1 << bit)) shared[key] = reader.varint();
  for (const [bit, key] of NAMES.entries()) if (present & (16 << bit)) shared[key] = nameFromBytes(reader.counted());
  if (present & DEVICE) shared.device = { major: reader.varint(), minor: reader.varint() };
  return { shared, storage, timed: (present & TIMED) !== 0 };
}
