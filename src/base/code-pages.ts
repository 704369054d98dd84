import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type iconv from 'iconv-lite';
import { CrushError } from './errors.ts';

function converter(encoding: string): typeof iconv {
  const library: typeof iconv = createRequire(import.meta.url)('iconv-lite');
  if (library.encodingExists(encoding)) return library;
  throw new CrushError('BAD_OPTION', `unknown encoding "${encoding}"`, {
    hint: 'name a code page such as cp437, cp850, windows-1252 or shift_jis',
  });
}

export function decodeText(bytes: Buffer, encoding: string): string {
  return converter(encoding).decode(bytes, encoding);
}

/** Undefined if the code page lacks one of the characters. */
export function encodeText(text: string, encoding: string): Buffer | undefined {
  const bytes = converter(encoding).encode(text, encoding);
  return decodeText(bytes, encoding) === text ? bytes : undefined;
}

/** Text from an archive that does not say how it is encoded: the user's choice, else UTF-8 if valid, else `usual`. */
export function decodeLegacy(bytes: Buffer, chosen: string | undefined, usual = 'cp437'): string {
  if (chosen === undefined ? isUtf8(bytes) : isAscii(bytes)) return bytes.toString('utf8');
  return decodeText(bytes, chosen ?? usual);
}
