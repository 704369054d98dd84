import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { CrushError, toCrushError } from '../src/base/errors.ts';
import type { Adapter, Capabilities } from './adapter.ts';
import { DOS_TIME_RANGE } from './lzh-family/limits.ts';
import type { Commands } from './programs/custom.ts';

interface Configured extends Commands {
  extension: string;
  magic?: string;
  window?: number;
}

/** What each field must be, in words and as a test. */
const FIELDS: Record<keyof Configured, [string, (value: unknown) => boolean]> = {
  extension: ['an extension such as ".zpaq"', (value) => matches(value, /^(\.[a-z0-9]+)+$/)],
  magic: ['the first bytes in hexadecimal', (value) => value === undefined || matches(value, /^([0-9a-f]{2})+$/i)],
  window: ['a number of bytes', (value = 0) => Number.isSafeInteger(value) && (value as number) >= 0],
  create: [
    'a list of a program (a bare name or a full path) and its arguments, with {archive}',
    (value) => isCommand(value, /^\{files\}$|\{archive\}/g),
  ],
  extract: [
    'a list of a program (a bare name or a full path) and its arguments, with {archive} and without {files}',
    (value) => isCommand(value, /\{archive\}/g),
  ],
};

/** Hoped for, not known: a plain archive that falls short fails its read-back, and the solid one is kept. */
const KEEPS: Capabilities = {
  types: ['file', 'folder'],
  modes: true,
  timeStep: 2,
  timeRange: DOS_TIME_RANGE,
  memberBytes: Number.MAX_SAFE_INTEGER,
  commentBytes: 0,
  // Nothing that an unknown program might take for an option, a list or a pattern.
  name: ({ path }) => /^[\p{L}\p{N}_.][\p{L}\p{N}_.+/ -]*$/u.test(path),
};

/** The user's own archivers, from their configuration file. */
export function configuredAdapters(): Adapter[] {
  const file = process.env.CRUSH_CONFIG || usualFile();
  if (file === undefined) return [];
  const config = readJson(file);
  if (!isRecord(config) || !isRecord(config.archivers ?? {})) throw mistake(file, '"archivers" must be an object');
  const unknown = Object.keys(config).find((key) => key !== 'archivers');
  if (unknown !== undefined) throw mistake(file, `there is no setting "${unknown}"`);
  return Object.entries(config.archivers ?? {}).map(([name, fields]) => adapterOf(name, checked(name, fields, file)));
}

/** Never under a relative folder, where a file that came with the data could pass for it. */
function usualFile(): string | undefined {
  const named = process.env[process.platform === 'win32' ? 'APPDATA' : 'XDG_CONFIG_HOME'];
  const file = join(named && isAbsolute(named) ? named : join(homeFolder(), '.config'), 'crush', 'config.json');
  return isAbsolute(file) && existsSync(file) ? file : undefined;
}

function homeFolder(): string {
  try {
    return homedir();
  } catch {
    // A container's user may have neither HOME nor an account.
    return '';
  }
}

function readJson(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    if (error instanceof SyntaxError) throw mistake(file, error.message);
    throw toCrushError(error, `read the configuration file "${file}"`, file);
  }
}

function checked(name: string, fields: unknown, file: string): Configured {
  if (!/^[a-z0-9][a-z0-9-]*$/.test(name)) throw mistake(file, `"${name}" must be in small letters, digits and hyphens`);
  if (!isRecord(fields)) throw mistake(file, `"${name}" must be an object`);
  const unknown = Object.keys(fields).find((key) => !Object.hasOwn(FIELDS, key));
  if (unknown !== undefined) throw mistake(file, `"${name}" has an unknown field "${unknown}"`);
  for (const [key, [expected, isValid]] of Object.entries(FIELDS)) {
    if (!isValid(fields[key])) throw mistake(file, `"${key}" of "${name}" must be ${expected}`);
  }
  return fields as unknown as Configured;
}

function adapterOf(name: string, configured: Configured): Adapter {
  const magic = Buffer.from(configured.magic ?? '', 'hex');
  const adapter: Adapter = {
    name,
    extensions: [configured.extension],
    holds: 'members',
    keeps: KEEPS,
    window: () => configured.window ?? 0,
    pipes: { write: false, read: false },
    recognizes: (head) => magic.length > 0 && head.subarray(0, magic.length).equals(magic),
    program: async () => (await import('./programs/custom.ts')).customProgram(adapter, configured),
  };
  return adapter;
}

function isCommand(value: unknown, placeholders: RegExp): boolean {
  if (!Array.isArray(value) || !value.every((word) => matches(word, /^[^\0]*$/))) return false;
  const [program = '', ...args] = value as string[];
  return (
    (isAbsolute(program) || /^[^/\\]+$/.test(program)) &&
    args.some((arg) => arg.includes('{archive}')) &&
    !args.some((arg) => /\{\w+\}/.test(arg.replace(placeholders, '')))
  );
}

function matches(value: unknown, pattern: RegExp): boolean {
  return typeof value === 'string' && pattern.test(value);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function mistake(file: string, what: string): CrushError {
  return new CrushError('BAD_OPTION', `the configuration file "${file}" is wrong: ${what}`, {
    hint: 'docs/programs.md describes it',
    path: file,
  });
}
