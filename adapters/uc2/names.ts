import { isAscii, isUtf8 } from 'node:buffer';
import { encodeText } from '../../src/base/code-pages.ts';
import { nameToBytes } from '../../src/base/names.ts';

/** What unuc2 assumes. */
export const CODE_PAGE = 'cp850';

const NOT_IN_SHORT_NAME = /[^A-Z0-9!#$%&'()@^_`{}~-]/g;
/** UC.EXE renames the devices of DOS, and skips the names that it reserves. */
const RESERVED = /^((CON|PRN|AUX|NUL|CLOCK\$|(COM|LPT)\d)$|U\$~)/;
/** UC.EXE hangs on a folder whose path is too long for DOS. */
const LONGEST_FOLDER = 63;

/** Hands out the 8.3 names of one folder. */
export class ShortNames {
  readonly #taken = new Set<string>();
  readonly #nextNumber = new Map<string, number>();

  /** With its dot, if it has an extension. */
  claim(name: string): string {
    const [base, extension] = splitName(name);
    const suffix = extension && `.${extension.slice(0, 3)}`;
    let short = base + suffix;
    if (base.length > 8 || RESERVED.test(base) || this.#taken.has(short)) {
      const stem = base.replace(/^U\$/, 'U_').slice(0, 6);
      let number = this.#nextNumber.get(stem + suffix) ?? 1;
      do short = `${stem.slice(0, 7 - String(number).length)}~${number++}${suffix}`;
      while (this.#taken.has(short));
      this.#nextNumber.set(stem + suffix, number);
    }
    this.#taken.add(short);
    return short;
  }
}

function splitName(name: string): [base: string, extension: string] {
  const dot = name.lastIndexOf('.');
  const clean = (text: string): string => text.toUpperCase().replace(NOT_IN_SHORT_NAME, '_');
  return dot > 0 ? [clean(name.slice(0, dot)), clean(name.slice(dot + 1))] : [clean(name), ''];
}

/** Undefined if the code page lacks a character, or if a reader would take the result for UTF-8. */
function inCodePage(name: string): Buffer | undefined {
  const bytes = nameToBytes(name);
  if (isAscii(bytes)) return bytes;
  const encoded = encodeText(name, CODE_PAGE);
  return encoded && !isUtf8(encoded) ? encoded : undefined;
}

export function longNameBytes(name: string): Buffer {
  return inCodePage(name) ?? nameToBytes(name);
}

/** Whether the path comes back from its long names, and UC.EXE can make its folders under their short ones. */
export function keepsPath(path: string, isFolder: boolean): boolean {
  const names = path.split('/');
  const shortLength = (name: string): number => 1 + Math.min(name.length + 2, name.includes('.') ? 12 : 8);
  const folders = isFolder ? names : names.slice(0, -1);
  const folderLength = folders.reduce((length, name) => length + shortLength(name), 0);
  return folderLength <= LONGEST_FOLDER && names.every((name) => !name.includes('\\') && inCodePage(name));
}
