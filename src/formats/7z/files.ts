import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import type { Entry } from '../../base/entry.ts';
import { damaged } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { nameFromBytes, nameToBytes } from '../../base/names.ts';
import { readNumber, TAG, writeNumber } from '../../codecs/seven-zip/envelope.ts';
import { expectInline, readDefined, readFlags, writeDefined, writeFlags } from './fields.ts';

export interface FileRecord {
  /** Its size is not in this part of the header. A symlink's target is its content. */
  entry: Entry;
  hasContent: boolean;
}

/** Times count steps of 100 ns from 1601. */
const TICK_NS = 100n;
const TICKS_BEFORE_1970 = 116_444_736_000_000_000n;
const MOST_TICKS = 2n ** 63n - 1n;

/** With `unix`, the high 16 bits are the mode. */
const ATTRIBUTE = { readOnly: 0x01, folder: 0x10, archive: 0x20, dos: 0x27, unix: 0x8000 };
const MODE = { type: 0o170000, folder: 0o040000, file: 0o100000, symlink: 0o120000 };

// 7-Zip for Linux stores a byte that is no part of a character as U+EF00 + byte, and those characters as their bytes.
const ESCAPE_BASE = 0xef00;
const ESCAPES = /[\uef80-\uefff]/gu;

function toStoredName(path: string): string {
  const escaped = (text: string): string =>
    String.fromCharCode(...Array.from(nameToBytes(text), (byte) => ESCAPE_BASE + byte));
  return path.replace(/[\udc80-\udcff\uef80-\uefff]/gu, escaped);
}

function fromStoredName(name: string): string {
  const path = name.replace(ESCAPES, (text) => String.fromCharCode(text.charCodeAt(0) - ESCAPE_BASE + 0xdc00));
  return nameFromBytes(nameToBytes(path)).replace(/(?<=[^/])\/$/, '');
}

function attributesOf({ type, mode, dosAttributes }: Entry): number {
  const usual = (type === 'folder' ? 0 : ATTRIBUTE.archive) | ((mode ?? 0o200) & 0o222 ? 0 : ATTRIBUTE.readOnly);
  const dos = ((dosAttributes ?? usual) & ATTRIBUTE.dos) | (type === 'folder' ? ATTRIBUTE.folder : 0);
  if (mode === undefined && type !== 'symlink') return dos;
  const kind = type === 'folder' || type === 'symlink' ? MODE[type] : MODE.file;
  return dos + ATTRIBUTE.unix + (kind | (mode ?? 0o777)) * 0x10000;
}

function applyAttributes(entry: Entry, attributes: number): void {
  const mode = attributes & ATTRIBUTE.unix ? attributes >>> 16 : 0;
  if (mode === 0) entry.dosAttributes = attributes & ATTRIBUTE.dos;
  else entry.mode = mode & 0o7777;
  if ((mode & MODE.type) === MODE.symlink && entry.type === 'file') entry.type = 'symlink';
}

function ticksOf(mtimeNs: bigint): Buffer {
  const ticks = (mtimeNs + TICKS_BEFORE_1970 * TICK_NS) / TICK_NS;
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigUInt64LE(ticks < 0n ? 0n : ticks > MOST_TICKS ? MOST_TICKS : ticks);
  return bytes;
}

/** The record of names and metadata, up to and with its end. */
export function writeFiles(out: ByteWriter, files: FileRecord[]): void {
  const property = (tag: number, fill: (body: ByteWriter) => void): void => {
    const body = new ByteWriter();
    fill(body);
    writeNumber(out.u8(tag), body.length);
    out.bytes(body.finish());
  };
  const entries = files.map(({ entry }) => entry);
  const lacksContent = files.map(({ hasContent }) => !hasContent);
  const isEmptyFile = entries.filter((_, at) => lacksContent[at]).map(({ type }) => type !== 'folder');
  const hasTime = entries.map(({ mtimeNs }) => mtimeNs !== undefined);

  writeNumber(out, files.length);
  if (lacksContent.includes(true)) property(TAG.emptyStream, (body) => writeFlags(body, lacksContent));
  if (isEmptyFile.includes(true)) property(TAG.emptyFile, (body) => writeFlags(body, isEmptyFile));
  property(TAG.name, (body) => {
    body.u8(0);
    for (const { path } of entries) body.bytes(Buffer.from(toStoredName(path), 'utf16le')).u16(0);
  });
  property(TAG.mtime, (body) => {
    writeDefined(body, hasTime);
    body.u8(0);
    for (const { mtimeNs } of entries) if (mtimeNs !== undefined) body.bytes(ticksOf(mtimeNs));
  });
  property(TAG.attributes, (body) => {
    body.u8(1).u8(0);
    for (const entry of entries) body.u32(attributesOf(entry));
  });
  out.u8(TAG.end);
}

function readProperties(reader: ByteReader): Map<number, ByteReader> {
  const properties = new Map<number, ByteReader>();
  for (let tag = readNumber(reader); tag !== TAG.end; tag = readNumber(reader)) {
    properties.set(tag, new ByteReader(reader.bytes(readNumber(reader)), 'a 7z header'));
  }
  return properties;
}

function readValues<T>(body: ByteReader | undefined, count: number, read: (body: ByteReader) => T): (T | undefined)[] {
  if (!body) return [];
  const defined = readDefined(body, count);
  expectInline(body);
  return defined.map((isDefined) => (isDefined ? read(body) : undefined));
}

function readNames(body: ByteReader | undefined): string[] {
  if (!body) return [];
  expectInline(body);
  return body.bytes(body.remaining).toString('utf16le').split('\0');
}

/** `withContent` is how many substreams the archive has. */
export function readFiles(reader: ByteReader, withContent: number): FileRecord[] {
  const count = readNumber(reader);
  checkLimit(count, LIMITS.entries, 'the number of files');
  const properties = readProperties(reader);
  const flags = (tag: number, length: number): boolean[] => {
    const body = properties.get(tag);
    return body ? readFlags(body, length) : [];
  };
  const lacksContent = flags(TAG.emptyStream, count);
  const empty = lacksContent.filter(Boolean).length;
  if (count !== empty + withContent) throw damaged('the files of a 7z archive do not match its content');
  const isEmptyFile = flags(TAG.emptyFile, empty);
  const isDeletion = flags(TAG.anti, empty);
  const names = readNames(properties.get(TAG.name));
  const ticks = readValues(properties.get(TAG.mtime), count, (body) => body.bytes(8).readBigUInt64LE());
  const attributes = readValues(properties.get(TAG.attributes), count, (body) => body.u32());

  const files: FileRecord[] = [];
  for (let at = 0, emptyAt = -1; at < count; at++) {
    const hasContent = !lacksContent[at];
    if (!hasContent && isDeletion[++emptyAt]) continue;
    // What `7z a -si` stores has no name.
    const path = fromStoredName(names[at] || 'unnamed');
    const entry: Entry = { path, type: hasContent || isEmptyFile[emptyAt] ? 'file' : 'folder', size: 0 };
    if (ticks[at] !== undefined) entry.mtimeNs = (ticks[at]! - TICKS_BEFORE_1970) * TICK_NS;
    if (attributes[at] !== undefined) applyAttributes(entry, attributes[at]!);
    files.push({ entry, hasContent });
  }
  return files;
}
