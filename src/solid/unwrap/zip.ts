import { OFFICE, ZLIB_BEST, ZLIB_DEFAULT, ZLIB_FASTEST } from '../../codecs/deflate-model/encoders.ts';
import type { ParsedStream } from '../../codecs/deflate-model/parse.ts';
import { holdsNoise } from './gain.ts';
import { DESCRIPTOR_SIGNATURE, HAS_CENTRAL, HAS_DESCRIPTOR, HAS_STREAM, LOCAL_SIGNATURE, MEMBER } from './numbers.ts';
import { centralHeader, endRecord, joined, localHeader, NO_HEADER, zipSums } from './records.ts';
import type { ShellWriter } from './shell-writer.ts';
import { type CentralRecord, readZipDirectory } from './zip-directory.ts';

const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED = 1;
const SUMS_FOLLOW = 8;
/** Smaller members that stay as they are lie in the shell. */
const OWN_MEMBER_BYTES = 64;
/** By bits 1 and 2 of a member's flags. */
const HINTS = [ZLIB_DEFAULT, ZLIB_BEST, ZLIB_FASTEST, OFFICE];

interface ZipMember {
  record: CentralRecord;
  local: Buffer;
  name: Buffer;
  extra: Buffer;
  data: Buffer;
  /** The CRC and sizes in a data descriptor. */
  descriptor: Buffer | undefined;
  end: number;
}

function readMember(file: Buffer, record: CentralRecord, limit: number): ZipMember | undefined {
  const { offset } = record;
  if (offset + 30 > limit || file.readUInt32LE(offset) !== LOCAL_SIGNATURE) return undefined;
  const local = file.subarray(offset, offset + 30);
  const nameEnd = offset + 30 + local.readUInt16LE(26);
  const start = nameEnd + local.readUInt16LE(28);
  const end = start + record.packedSize;
  if (end > limit) return undefined;
  const described = local[6]! & SUMS_FOLLOW && end + 16 <= limit && file.readUInt32LE(end) === DESCRIPTOR_SIGNATURE;
  return {
    record,
    local,
    name: file.subarray(offset + 30, nameEnd),
    extra: file.subarray(nameEnd, start),
    data: file.subarray(start, end),
    descriptor: described ? file.subarray(end + 4, end + 16) : undefined,
    end: described ? end + 16 : end,
  };
}

/** In the file's order, without those that overlap an earlier one or are not there. */
function readMembers(file: Buffer, records: CentralRecord[], limit: number): ZipMember[] {
  const members: ZipMember[] = [];
  for (const record of records.toSorted((a, b) => a.offset - b.offset)) {
    const member = record.offset >= (members.at(-1)?.end ?? 0) && readMember(file, record, limit);
    if (member) members.push(member);
  }
  return members;
}

function openMember({ record, local, data }: ZipMember, shell: ShellWriter): ParsedStream | undefined {
  if (local[6]! & ENCRYPTED) return undefined;
  if (record.method === STORED && data.length >= OWN_MEMBER_BYTES) shell.opened += data.length;
  if (record.method !== DEFLATED || holdsNoise(data, record.size)) return undefined;
  const stream = shell.parse(data, Math.min(record.size, data.length * 32));
  return stream?.size === data.length && shell.describe(stream, HINTS[(local[6]! >> 1) & 3]!) ? stream : undefined;
}

function writeMember(
  shell: ShellWriter,
  member: ZipMember,
  before: ZipMember | undefined,
  gap: Buffer,
  withCentral: boolean,
): void {
  const { record, local, name, extra, data, descriptor } = member;
  const stream = openMember(member, shell);
  shell.u8(MEMBER | (stream ? HAS_STREAM : 0) | (descriptor ? HAS_DESCRIPTOR : 0) | (withCentral ? HAS_CENTRAL : 0));
  shell.span(gap);
  // Word pads its extra fields with hundreds of zeros, which a patch leaves out.
  shell.counted(name).varint(extra.length).patch(Buffer.alloc(extra.length), extra);
  if (stream) shell.content(stream);
  else shell.span(data, OWN_MEMBER_BYTES);
  const sums = zipSums(stream?.content ?? data, data.length);
  shell.patch(localHeader(before?.local ?? NO_HEADER, descriptor ? joined(0, 0, 0) : sums, name, extra.length), local);
  if (descriptor) shell.patch(sums, descriptor);
  if (!withCentral) return;
  const realSums = descriptor ?? local.subarray(14, 26);
  const central = centralHeader(before?.record.header ?? NO_HEADER, local, realSums, record.rest, record.offset);
  shell.counted(record.rest).patch(central, record.header);
}

export function unwrapZip(file: Buffer, shell: ShellWriter): void {
  const directory = readZipDirectory(file);
  if (!directory) return;
  const members = readMembers(file, directory.records, directory.start);
  const growth = members.reduce(
    (sum, { record }) => sum + (record.method === DEFLATED ? record.size - record.packedSize : 0),
    0,
  );
  if (growth > shell.room) return;
  // A directory that repeats the members in their order is made from them; any other is kept as it is.
  const repeats = directory.records.every(
    (record, index) => members[index]?.record === record && members[index].name.equals(record.name),
  );
  let before: ZipMember | undefined;
  for (const member of members) {
    writeMember(shell, member, before, file.subarray(before?.end ?? 0, member.record.offset), repeats);
    before = member;
  }
  const start = repeats ? directory.start : directory.end;
  shell.u8(0).span(file.subarray(before?.end ?? 0, start));
  const end = endRecord(repeats ? members.length : 0, start, directory.end);
  shell.patch(end, file.subarray(directory.end));
  shell.span(file.subarray(directory.end + end.length));
}
