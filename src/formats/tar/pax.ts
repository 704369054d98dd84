import { NS_PER_SECOND } from '../../base/entry.ts';
import { damaged } from '../../base/errors.ts';

/** Values by keyword. An empty one cancels that of a global header. */
export type PaxRecords = Map<string, Buffer>;

const KNOWN =
  /^(path|linkpath|size|mtime|[ug]id|[ug]name|SCHILY\.dev(major|minor)|GNU\.sparse\.(name|size|realsize|map|major|minor))$/;

const ATTRIBUTE = /^(SCHILY\.(xattr|acl)|LIBARCHIVE\.xattr|RHT\.security)\./;

/**
 * Adds the records that matter here, and tells whether it passed over extended attributes or access lists. Sparse
 * format 0.0 repeats two keywords, which become the map of format 0.1.
 */
export function addPaxRecords(records: PaxRecords, data: Buffer): { hadAttributes: boolean } {
  const sparseMap: string[] = [];
  let hadAttributes = false;
  for (let at = 0; at < data.length && data[at] !== 0; ) {
    const space = data.indexOf(0x20, at);
    const end = at + decimal(data.toString('latin1', at, Math.min(space, at + 20)));
    const equals = data.indexOf(0x3d, space);
    if (equals < 0 || equals >= end || data[end - 1] !== 0x0a) throw damaged('a pax header has a malformed record');
    const keyword = data.toString('latin1', space + 1, equals);
    const value = data.subarray(equals + 1, end - 1);
    if (KNOWN.test(keyword)) records.set(keyword, value);
    else if (keyword === 'GNU.sparse.offset' || keyword === 'GNU.sparse.numbytes') sparseMap.push(value.toString());
    else hadAttributes ||= ATTRIBUTE.test(keyword);
    at = end;
  }
  if (sparseMap.length > 0) records.set('GNU.sparse.map', Buffer.from(sparseMap.join()));
  return { hadAttributes };
}

export function paxValue(records: PaxRecords, keyword: string): Buffer | undefined {
  const value = records.get(keyword);
  return value?.length ? value : undefined;
}

export function paxNumber(records: PaxRecords, keyword: string): number | undefined {
  const value = paxValue(records, keyword);
  return value && decimal(value.toString('latin1'));
}

export function paxTimeNs(records: PaxRecords): bigint | undefined {
  const value = paxValue(records, 'mtime');
  if (!value) return undefined;
  const [, sign, seconds, fraction = ''] = /^(-?)(\d{1,15})(?:\.(\d*))?$/.exec(value.toString('latin1')) ?? [];
  if (seconds === undefined) throw damaged('a pax header has a malformed time');
  const size = BigInt(seconds) * NS_PER_SECOND + BigInt(fraction.slice(0, 9).padEnd(9, '0'));
  return sign ? -size : size;
}

export function decimal(text: string): number {
  const value = Number(text);
  if (/^\d+$/.test(text) && Number.isSafeInteger(value)) return value;
  throw damaged('a tar header has a malformed number');
}
