import { nameFromBytes, nameToBytes } from '../base/names.ts';

const LETTERS: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The control character that C writes as a backslash and this letter. */
export function controlCharacter(letter: string): string | undefined {
  return LETTERS[letter];
}

/** Reads `\n` and its kin, `\\`, `\'`, and bytes such as `\376`. Any other backslash stays. */
export function unescapeName(text: string): string {
  if (!text.includes('\\')) return text;
  const bytes = nameToBytes(text)
    .toString('latin1')
    .replace(/\\(?:([0-3][0-7]{2}|[0-7]{1,2})|([abfnrtv\\']))/g, (_, octal: string | undefined, sign: string) =>
      octal ? String.fromCharCode(Number.parseInt(octal, 8)) : (LETTERS[sign] ?? sign),
    );
  return nameFromBytes(Buffer.from(bytes, 'latin1'));
}

/** The inverse. The result is valid Unicode, and safe on a terminal. */
export function escapeName(name: string): string {
  return name.replace(/[\\'\p{Cc}\p{Cs}\u2028\u2029]/gu, (character) => {
    if (character === '\\' || character === "'") return `\\${character}`;
    const letter = Object.keys(LETTERS).find((key) => LETTERS[key] === character);
    if (letter) return `\\${letter}`;
    return Array.from(nameToBytes(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  });
}
