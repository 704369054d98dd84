import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { uncrush } from './support/commands.ts';
import { lacksDebian, ROOT } from './support/needs.ts';
import { codeOf, readPage, runPage, withSamples } from './support/pages.ts';
import { scratch } from './support/run.ts';
import { describeTree } from './support/tree.ts';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((page) => page.endsWith('.md'));

describe('the docs', () => {
  it.each(['README.md', 'docs/archivers.md'])('%s has commands that run as written', (page) => {
    expect(runPage(page).stderr).toContain('smaller');
  });

  it('docs/choosing-files.md has commands that choose what they say', () => {
    const { cwd } = runPage('docs/choosing-files.md');
    const stored = (name) => uncrush(['-vl', name], { cwd }).stdout.trim().split('\n');
    const editions = (...numbers) => numbers.map((number) => `samples/handbook/edition-${number}.md`);
    expect(stored('some')).toEqual(['samples/README.txt', ...editions(2, 3, 4)]);
    expect(stored('pages')).toHaveLength(8);
    expect(stored('all')).toEqual(expect.arrayContaining([...stored('some'), ...stored('pages')]));
  });

  it.skipIf(lacksDebian('zpaq'))('docs/programs.md has a configuration that works', () => {
    const CRUSH_CONFIG = join(scratch(), 'config.json');
    writeFileSync(CRUSH_CONFIG, codeOf('docs/programs.md', 'json'));
    const { cwd } = runPage('docs/programs.md', { CRUSH_CONFIG });
    expect(describeTree(join(cwd, 'out/samples'))).toEqual(describeTree(join(cwd, 'samples')));
  });

  it('have a library example that restores what it packs', () => {
    const cwd = withSamples();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(ROOT, join(cwd, 'node_modules/crush-archiver'), 'junction');
    writeFileSync(join(cwd, 'example.mjs'), codeOf('docs/library.md', 'js'));
    expect(spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    });
    expect(describeTree(join(cwd, 'out/samples'))).toEqual(describeTree(join(cwd, 'samples')));
  });

  it('link only to files that exist', () => {
    const links = PAGES.flatMap((page) =>
      Array.from(readPage(page).matchAll(/\]\((?!https?:)([^)#]+)/g), ([, target]) => join(dirname(page), target)),
    );
    expect(links.filter((target) => !existsSync(join(ROOT, target)))).toEqual([]);
  });
});
