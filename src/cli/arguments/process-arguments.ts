import { existsSync, readFileSync } from 'node:fs';
import { nameFromBytes } from '../../base/names.ts';

const RAW_ARGUMENTS = '/proc/self/cmdline';

/** Node turns bytes that are not UTF-8 into U+FFFD; where the system still has them, they are read again. */
export function processArguments(): string[] {
  const args = process.argv.slice(2);
  if (!args.some((arg) => arg.includes('\ufffd')) || !existsSync(RAW_ARGUMENTS)) return args;
  const raw = nameFromBytes(readFileSync(RAW_ARGUMENTS)).split('\0').slice(0, -1);
  // Setting the process's title overwrites them.
  return raw.length > args.length ? raw.slice(-args.length) : args;
}
