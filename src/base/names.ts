import { isUtf8 } from 'node:buffer';

// A name is any bytes, held in a string: valid UTF-8 as its characters, and every other byte as the lone
// surrogate U+DC00 + byte, as Python does. Patterns and JSON then work on names, and no byte is lost.

const ESCAPED_BYTE = /[\udc80-\udcff]/u;

export function nameFromBytes(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!text.includes('\ufffd')) return text;
  let name = '';
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at] as number;
    const character = bytes.subarray(at, at + (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4));
    const valid = isUtf8(character);
    name += valid ? character.toString('utf8') : String.fromCharCode(0xdc00 + lead);
    at += valid ? character.length : 1;
  }
  return name;
}

export function nameToBytes(name: string): Buffer {
  if (isUnicode(name)) return Buffer.from(name);
  return Buffer.concat(
    Array.from(name, (character) =>
      isUnicode(character) ? Buffer.from(character) : Buffer.of(character.charCodeAt(0) & 0xff),
    ),
  );
}

/** Whether the name's bytes are valid UTF-8. */
export function isUnicode(name: string): boolean {
  return !ESCAPED_BYTE.test(name);
}

/** The form of a path that `node:fs` needs in order to reach its exact bytes. */
export function diskPath(path: string): string | Buffer {
  return isUnicode(path) ? path : nameToBytes(path);
}

/** Path order, as `tar --sort=name` walks: a folder, then all that is in it, then its next sibling. */
export function comparePaths(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    const x = a.charCodeAt(at);
    const y = b.charCodeAt(at);
    if (x !== y) return (x === 0x2f ? -1 : x) - (y === 0x2f ? -1 : y);
  }
  return a.length - b.length;
}

export function byPath(a: { path: string }, b: { path: string }): number {
  return comparePaths(a.path, b.path);
}

/** A new array in path order: for many items, several times quicker than sorting with `byPath`. */
export function inPathOrder<T>(items: readonly T[], pathOf: (item: T) => string): T[] {
  const keyed = items.map((item) => ({ item, key: pathOf(item).replaceAll('/', '\0') }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ item }) => item);
}
