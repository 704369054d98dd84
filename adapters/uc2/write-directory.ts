import { ByteWriter } from '../../src/base/bytes.ts';
import { toDosTime } from '../../src/base/dos-time.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CRC_TAG, LABEL_BYTES, LONG_NAME_TAG, RECORDS, type Stream } from './layout.ts';
import { longNameBytes, ShortNames } from './names.ts';

interface Folder {
  number: number;
  parent: Folder | undefined;
  /** Until the folder's own entry comes, it borrows the time of the first thing in it. */
  entry: Entry;
  names: ShortNames;
}

interface Master {
  stream: Stream;
  files: number;
  bytes: number;
}

type Tag = [label: string, data: Buffer];

const READ_ONLY = 0x01;
const HIDDEN_OR_SYSTEM = 0x06;
const FOLDER = 0x10;
const ARCHIVE = 0x20;
const FIRST_MASTER = 2;
const END_BYTES = 21;

export function writeDescriptor(
  writer: ByteWriter,
  stream: Pick<Stream, 'packedSize' | 'method' | 'dictionary'>,
): void {
  writer.u32(stream.packedSize).u16(stream.method).u32(stream.dictionary);
}

export class DirectoryBuilder {
  readonly #utc: boolean;
  readonly #folders = new Map<string, Folder>();
  readonly #root: Folder = {
    number: 0,
    parent: undefined,
    entry: { path: '', type: 'folder', size: 0 },
    names: new ShortNames(),
  };
  readonly #files = new ByteWriter();
  readonly #masters: Master[] = [];

  constructor(utc: boolean) {
    this.#utc = utc;
  }

  addFolder(entry: Entry): void {
    this.#folderAt(entry.path, entry).entry = entry;
  }

  /** Returns its dictionary number. */
  addMaster(stream: Stream): number {
    return FIRST_MASTER + this.#masters.push({ stream, files: 0, bytes: 0 }) - 1;
  }

  addFile(entry: Entry, stream: Stream): void {
    const master = this.#masters[stream.dictionary - FIRST_MASTER] as Master;
    master.files++;
    master.bytes += stream.size;
    const parent = this.#folderAt(parentPath(entry.path), entry);
    this.#writeRecord(this.#files, entry, parent, stream);
  }

  finish(): Buffer {
    const writer = new ByteWriter();
    for (const { entry, parent, number } of this.#folders.values()) {
      this.#writeRecord(writer, entry, parent as Folder, number);
    }
    writer.bytes(this.#files.finish());
    for (const [index, { stream, files, bytes }] of this.#masters.entries()) {
      writer
        .u8(RECORDS.master)
        .u32(FIRST_MASTER + index)
        .u32(0)
        .u32(bytes)
        .u32(files);
      writeStream(writer.u16(stream.size), stream);
    }
    return writer.u8(RECORDS.end).bytes(Buffer.alloc(END_BYTES)).finish();
  }

  #folderAt(path: string, { mtimeNs }: Entry): Folder {
    const known = path === '' ? this.#root : this.#folders.get(path);
    if (known) return known;
    const entry: Entry = { path, type: 'folder', size: 0, mtimeNs };
    const parent = this.#folderAt(parentPath(path), entry);
    const folder = { number: this.#folders.size + 1, parent, entry, names: new ShortNames() };
    this.#folders.set(path, folder);
    return folder;
  }

  /** The record of a file, or of the folder with that number. */
  #writeRecord(writer: ByteWriter, entry: Entry, parent: Folder, content: Stream | number): void {
    const name = entry.path.slice(entry.path.lastIndexOf('/') + 1);
    const short = parent.names.claim(name);
    const [base = '', extension = ''] = short.split('.');
    const tags: Tag[] = short === name ? [] : [[LONG_NAME_TAG, Buffer.concat([longNameBytes(name), Buffer.of(0)])]];
    const isFolder = typeof content === 'number';
    if (!isFolder && content.crc !== undefined) tags.push([CRC_TAG, new ByteWriter(4).u32(content.crc).finish()]);
    writer.u8(isFolder ? RECORDS.folder : RECORDS.file).u32(parent.number);
    writer.u8(attributesOf(entry)).u32(toDosTime(entry.mtimeNs, this.#utc));
    writer.bytes(Buffer.from(`${base.padEnd(8)}${extension.padEnd(3)}\0`)).u8(tags.length > 0 ? 1 : 0);
    if (isFolder) writer.u32(content);
    else writeStream(writer.u32(content.size), content);
    writeTags(writer, tags);
  }
}

function writeTags(writer: ByteWriter, tags: Tag[]): void {
  for (const [index, [label, data]] of tags.entries()) {
    writer.bytes(Buffer.from(label.padEnd(LABEL_BYTES, '\0'))).u32(data.length);
    writer.u8(index < tags.length - 1 ? 1 : 0).bytes(data);
  }
}

function writeStream(writer: ByteWriter, stream: Stream): void {
  const volume = 1;
  writeDescriptor(writer.u16(stream.checksum), stream);
  writer.u32(volume).u32(stream.offset);
}

function attributesOf({ type, mode, dosAttributes = 0 }: Entry): number {
  if (type === 'folder') return FOLDER;
  const isLocked = mode !== undefined && (mode & 0o200) === 0;
  return ARCHIVE | (dosAttributes & (HIDDEN_OR_SYSTEM | READ_ONLY)) | (isLocked ? READ_ONLY : 0);
}

function parentPath(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}
