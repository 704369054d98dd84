import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decodeText } from '../base/code-pages.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import { collect } from '../base/member.ts';
import { diskPath, nameFromBytes } from '../base/names.ts';

export interface Line {
  text: string;
  /** The file as the user named it. */
  file: string;
  /** From 1. */
  number: number;
}

export interface TextSettings {
  cwd: string;
  /** The code page of a file that is not Unicode. */
  encoding?: string | undefined;
  signal: AbortSignal;
}

/** `-` is standard input. */
export async function readList(file: string, settings: TextSettings): Promise<Buffer> {
  try {
    if (file !== '-') return readFileSync(diskPath(resolve(settings.cwd, file)));
    const { addAbortSignal } = await import('node:stream');
    return await collect(addAbortSignal(settings.signal, process.stdin));
  } catch (error) {
    throw toCrushError(error, `read the list "${file}"`, file);
  }
}

/**
 * The lines of a text file, however it was saved, blank ones left out. Where nothing names the encoding, bytes that
 * are not UTF-8 are kept as in names; see `unknownEncoding`.
 */
export async function readLines(file: string, settings: TextSettings): Promise<Line[]> {
  const text = decode(await readList(file, settings), settings.encoding);
  if (text.includes('\0')) {
    throw new CrushError('BAD_OPTION', `the list "${file}" is not text: it holds NUL bytes`, {
      hint: 'for names that end in NUL, as from find -print0, use --null --files-from',
      path: file,
    });
  }
  return text
    .replace(/\x1a[\x1a\s]*$/, '')
    .split(/\r*\n|\r/)
    .map((line, index) => ({ text: line.replace(/^\ufeff+/, ''), file, number: index + 1 }))
    .filter((line) => line.text.trim() !== '');
}

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

function decode(bytes: Buffer, chosen: string | undefined): string {
  const head = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => head.startsWith(mark))?.[1];
  // The same option names the code page of an old archive, and a list that uncrush wrote from that is UTF-8.
  const unmarked = isUtf8(bytes) && !bytes.includes(0) ? 'utf-8' : (unmarkedUtf16(bytes) ?? chosen);
  const encoding = marked ?? unmarked ?? 'utf-8';
  return /^utf-?8$/i.test(encoding) ? nameFromBytes(bytes) : decodeText(bytes, encoding);
}

/** In UTF-16 the zero halves of ASCII characters all lie on one side. A NUL-separated list has no line ends. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (bytes.length % 2 === 1 || !bytes.includes(0)) return undefined;
  const zeros = [0, 0];
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) zeros[at % 2]!++;
  const order = zeros[1]! >= zeros[0]! ? 'le' : 'be';
  const hasLineEnd = bytes.includes(order === 'le' ? '\n\0' : '\0\n');
  return hasLineEnd || Math.max(...zeros) > bytes.length / 3 ? `utf-16${order}` : undefined;
}

const QUOTED = String.raw`(?:"[^"]*"|'[^']*'|“[^”]*”|\$'(?:[^'\\]|\\.)*')`;
const QUOTED_OR_COMMENT = new RegExp(String.raw`(?<=^|[\s=@]|-x)(${QUOTED})(?:;.*|(?=\s|$))|(?<=^|\s);.*`, 'gs');

/** Trimmed, and without the comment: `;` starts one at the start or after a space, but not within quotes. */
export function withoutComment(text: string): string {
  return (text.includes(';') ? text.replace(QUOTED_OR_COMMENT, '$1') : text).trim();
}

export function placeOf(line: Line): string {
  return `${line.file === '-' ? 'standard input' : line.file}, line ${line.number}`;
}

export function lineError(line: Line, problem: string, hint: string): CrushError {
  return new CrushError('BAD_OPTION', `${placeOf(line)}: ${problem}`, { hint, path: line.file });
}

/** For a line that fails `isUnicode`: code pages cannot be told apart, and a wrong guess would choose wrong files. */
export function unknownEncoding(line: Line): CrushError {
  const shown = line.text.trim().replace(/[\udc80-\udcff]/gu, '\ufffd');
  const hint = 'name its code page, as in --encoding windows-1252 or --encoding cp850, or save it as UTF-8';
  return lineError(line, `"${shown}" is not UTF-8`, hint);
}
