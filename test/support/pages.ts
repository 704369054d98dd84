import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shell } from './commands.ts';
import { ROOT } from './needs.ts';
import { scratch } from './run.ts';

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

/** All the page's fenced blocks of one language, joined. */
export function codeOf(page, language) {
  const blocks = readPage(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'));
  return Array.from(blocks, ([, lines]) => lines).join('');
}

export function withSamples() {
  const cwd = scratch();
  cpSync(join(ROOT, 'samples'), join(cwd, 'samples'), { recursive: true });
  return cwd;
}

/** Runs the page's `sh` blocks in order beside a copy of `samples/`, and throws at the first command that fails. */
export function runPage(page, env = {}) {
  const cwd = withSamples();
  const { status, stdout, stderr } = shell(`set -ex\n${codeOf(page, 'sh')}`, { cwd, env });
  if (status !== 0) throw new Error(`a command of ${page} gave status ${status}:\n${stderr}`);
  return { cwd, stdout, stderr };
}
