import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { shell } from './support/commands.ts';
import { ROOT } from './support/needs.ts';
import { scratch } from './support/run.ts';
import { describeTree } from './support/tree.ts';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));
const code = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms')), ([, lines]) => lines).join('');

function withSamples() {
  const cwd = scratch();
  cpSync(join(ROOT, 'samples'), join(cwd, 'samples'), { recursive: true });
  return cwd;
}

describe('the docs', () => {
  it.each(['README.md', 'docs/archivers.md'])('%s has commands that run as written', (page) => {
    const { status, stderr } = shell(`set -e\n${code(page, 'sh')}`, { cwd: withSamples() });
    expect(stderr).toContain('smaller');
    expect(status, stderr).toBe(0);
  });

  it('have a library example that restores what it packs', () => {
    const cwd = withSamples();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/crush-archiver'), 'junction');
    writeFileSync(join(cwd, 'example.mjs'), code('docs/library.md', 'js'));
    expect(spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(describeTree(join(cwd, 'out/samples'))).toEqual(describeTree(join(cwd, 'samples')));
  });

  it('link only to files that exist', () => {
    const links = PAGES.flatMap((page) =>
      Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]+)/g), ([, target]) => join(dirname(page), target)),
    );
    expect(links.filter((target) => !existsSync(join(ROOT, target)))).toEqual([]);
  });
});
