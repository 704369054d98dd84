import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged, newerFormat } from '../../base/errors.ts';
import { checkLimit, LIMITS, MiB } from '../../base/limits.ts';
import { nameFromBytes, nameToBytes } from '../../base/names.ts';

/** The metadata of a frame, after decoding. */
export const META_LIMIT = 256 * MiB;

/** Numbered byte strings: the form of all metadata, so that a later release can add to it. */
export class FieldsWriter {
  readonly #fields = new Map<number, ByteWriter>();

  field(number: number): ByteWriter {
    return this.#fields.get(number) ?? this.#fields.set(number, new ByteWriter()).get(number)!;
  }

  finish(): Buffer {
    const all = new ByteWriter();
    for (const [number, writer] of [...this.#fields].sort(([a], [b]) => a - b)) {
      if (writer.length > 0) all.varint(number).counted(writer.finish());
    }
    return all.finish();
  }
}

const FIRST_IGNORABLE = 64;

/** Returns a reader for each field; one that is absent is empty. */
export function readFields<Name extends string>(
  bytes: Buffer,
  numbers: Record<Name, number>,
  what: string,
): Record<Name, ByteReader> {
  const found = new Map<number, Buffer>();
  const known: number[] = Object.values(numbers);
  for (const reader = new ByteReader(bytes, what); reader.remaining > 0; ) {
    const number = reader.varint();
    const field = reader.counted();
    if (known.includes(number)) found.set(number, field);
    else if (number < FIRST_IGNORABLE) throw newerFormat(`feature ${number} in ${what}`);
  }
  const readers = Object.entries<number>(numbers).map(([name, number]) => [
    name,
    new ByteReader(found.get(number) ?? Buffer.alloc(0), what),
  ]);
  return Object.fromEntries(readers);
}

/** Front coding: how many bytes to drop from the name before, and what to add. */
export function writeNames(writer: ByteWriter, names: Iterable<string>): void {
  let previous: Buffer = Buffer.alloc(0);
  for (const name of names) {
    const bytes = nameToBytes(name);
    checkLimit(bytes.length, LIMITS.nameBytes, 'the length of a name');
    let shared = 0;
    while (shared < bytes.length && bytes[shared] === previous[shared]) shared++;
    writer.varint(previous.length - shared);
    for (let at = shared; at < bytes.length; at++) writer.u8(bytes[at]!);
    writer.u8(0);
    previous = bytes;
  }
}

export function readNames(reader: ByteReader): string[] {
  const names: string[] = [];
  const name = Buffer.allocUnsafe(LIMITS.nameBytes);
  let length = 0;
  let total = 0;
  while (reader.remaining > 0) {
    length -= reader.varint();
    if (length < 0) throw damaged('a name is cut shorter than nothing');
    for (let byte = reader.u8(); byte !== 0; byte = reader.u8()) name[length++] = byte;
    total += length;
    checkLimit(length, LIMITS.nameBytes, 'the length of a name');
    checkLimit(total, META_LIMIT, 'the length of all names in one list');
    checkLimit(
      names.push(nameFromBytes(name.subarray(0, length))),
      LIMITS.blockEntries,
      'the number of names in one list',
    );
  }
  return names;
}
