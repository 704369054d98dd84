import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksDebian, ROOT } from './support/needs.ts';
import { scratch } from './support/run.ts';
import { describeTree } from './support/tree.ts';

const run = (cwd, program, ...words) => execFileSync(program, words, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A fresh clone, since building here would pull dist/ from under the other tests. */
function clone() {
  const folder = join(scratch(), 'crush');
  run(ROOT, 'git', 'clone', '-q', '.', folder);
  return folder;
}

function checkInstalled(source) {
  const project = join(scratch(), 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  run(project, 'npm', 'install', '--prefer-offline', source);
  cpSync(join(ROOT, 'samples'), join(project, 'samples'), { recursive: true, preserveTimestamps: true });
  for (const [archive, ...options] of [
    ['a.zip', '--with-undo'],
    ['b.cru'],
    ['c.cru', '--max'],
    ['d.cru', '--fast'],
    ['e.7z'],
  ]) {
    run(project, 'node_modules/.bin/crush', '-r', archive, 'samples', ...options);
    run(project, 'node_modules/.bin/uncrush', archive, `from-${archive}/`);
    expect(describeTree(join(project, `from-${archive}/samples`))).toEqual(describeTree(join(project, 'samples')));
  }
  const script = "import { list } from 'crush-archiver'; console.log((await list('a.zip')).stream)";
  expect(run(project, 'node', '--input-type=module', '-e', script).trim()).toBe('cru');

  const typed =
    "import { crush } from 'crush-archiver';\nexport const files: number = (await crush('a', ['b'], { effort: 'max' })).files;\n";
  writeFileSync(join(project, 'typed.ts'), typed);
  const typeOptions = [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    '--typeRoots',
    join(ROOT, 'node_modules/@types'),
  ];
  expect(run(project, join(ROOT, 'node_modules/.bin/tsc'), ...typeOptions, 'typed.ts')).toBe('');
}

describe.skipIf(lacksDebian('git') || !existsSync(join(ROOT, '.git')))('installed elsewhere', () => {
  it("from npm pack, after the README's command has run twice", () => {
    const folder = clone();
    for (const _ of [1, 2]) expect(run(folder, 'sh', '-c', '(npm ci && npm run demo) 2>&1')).toMatch(/smaller/);
    const tarball = run(folder, 'npm', 'pack').trim().split('\n').at(-1);
    checkInstalled(join(folder, tarball));
  });

  it('from a git URL', () => {
    expect.hasAssertions();
    checkInstalled(`git+file://${clone()}`);
  });
});
