import { type Entry, wholeSeconds } from '../../base/entry.ts';
import { nameToBytes } from '../../base/names.ts';
import { FIELD, type Field, type TarFormat } from './header.ts';

/** What a header records, under pax's keywords. */
export interface HeaderValues {
  path: Buffer;
  linkpath: Buffer;
  uname: Buffer;
  gname: Buffer;
  uid: number;
  gid: number;
  size: number;
  mtime: number;
  devmajor: number;
  devminor: number;
}

export type Keyword = keyof HeaderValues;

export const NUMBER_KEYWORDS = ['uid', 'gid', 'size', 'mtime', 'devmajor', 'devminor'] as const;

const WHY: Record<Keyword, string> = {
  path: 'its path cannot be split into 155 and 100 bytes',
  linkpath: 'its link target is longer than 100 bytes',
  uname: "its owner's name is longer than 31 bytes",
  gname: "its group's name is longer than 31 bytes",
  uid: 'its user id is over 2,097,151',
  gid: 'its group id is over 2,097,151',
  size: 'it is 8 GiB or larger',
  mtime: 'its time is before 1970 or after 2242',
  devmajor: 'its device number is over 2,097,151',
  devminor: 'its device number is over 2,097,151',
};

/** Why the entry does not fit this format, if it does not. */
export function tarMisfit(entry: Entry, format: TarFormat): string | undefined {
  if (format === 'pax') return undefined;
  const keyword = beyondUstar(headerValues(entry)).find(
    (each) => format === 'ustar' || each === 'uname' || each === 'gname',
  );
  return keyword && WHY[keyword];
}

export function headerValues(entry: Entry): HeaderValues {
  return {
    path: nameToBytes(entry.type === 'folder' ? `${entry.path}/` : entry.path),
    linkpath: nameToBytes(entry.target ?? ''),
    uname: nameToBytes(entry.owner ?? ''),
    gname: nameToBytes(entry.group ?? ''),
    uid: entry.uid ?? 0,
    gid: entry.gid ?? 0,
    size: entry.type === 'file' ? entry.size : 0,
    mtime: wholeSeconds(entry.mtimeNs ?? 0n),
    devmajor: entry.device?.major ?? 0,
    devminor: entry.device?.minor ?? 0,
  };
}

export function beyondUstar(values: HeaderValues): Keyword[] {
  const beyond: Keyword[] = NUMBER_KEYWORDS.filter((keyword) => !fitsOctal(values[keyword], FIELD[keyword]));
  if (nameStart(values.path) === undefined) beyond.push('path');
  if (values.linkpath.length > FIELD.linkpath[1]) beyond.push('linkpath');
  if (values.uname.length >= FIELD.uname[1]) beyond.push('uname');
  if (values.gname.length >= FIELD.gname[1]) beyond.push('gname');
  return beyond;
}

export function fitsOctal(value: number, [, length]: Field): boolean {
  return value >= 0 && value < 8 ** (length - 1);
}

/** Where ustar's name field begins in a path; what is before that slash goes in the prefix field. */
export function nameStart(path: Buffer): number | undefined {
  if (path.length <= FIELD.name[1]) return 0;
  const slash = path.lastIndexOf(0x2f, Math.min(FIELD.prefix[1], path.length - 2));
  return slash > 0 && path.length - slash - 1 <= FIELD.name[1] ? slash + 1 : undefined;
}
