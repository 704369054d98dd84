import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crush, shell, uncrush } from '../support/commands.ts';
import { workspace } from '../support/packing.ts';
import { runPage } from '../support/pages.ts';
import { scratch } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';

it('runs every command of docs/backups.md', () => {
  const { stdout, stderr } = runPage('docs/backups.md');
  expect(stderr).toContain('deleted 1 entry and renamed 1 folder');
  expect(stdout).toMatch(/^Backup +number 1 of series/m);
  expect(stdout).toContain('monday.zip: samples/reports/2025-01.md');
});

it('exits with 1 for a difference, and for no match', async () => {
  const { cwd, pack, write } = workspace({ a: 'one' });
  await pack('x.zip');
  write('tree/a', 'other');
  expect(uncrush(['--diff', 'x'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('tree/a: size'),
  });
  expect(uncrush(['--find', 'b', 'x', '--json'], { cwd })).toMatchObject({ status: 1, json: { matches: [] } });
});

describe('--log', () => {
  const lines = (bytes) => bytes.toString().trimEnd().split('\n').map(JSON.parse);

  it('adds a line for each run, failures too, and is not stored', () => {
    const { cwd, read } = workspace({ a: 'one' });
    expect(crush(['--log', 'tree/log', 'x', 'tree'], { cwd }).stdout).toBe('tree/a\n');
    crush(['--log=tree/log', '--nonsense'], { cwd });
    uncrush(['nothing'], { cwd, env: { UNCRUSH: '--log tree/log' } });
    expect(lines(read('tree/log'))).toMatchObject([
      { command: 'crush', status: 0, archive: 'x.zip', files: 1, error: null },
      { command: 'crush', status: 2, error: { code: 'BAD_OPTION' } },
      { command: 'uncrush', status: 2, archive: 'nothing', error: { code: 'NOT_FOUND' } },
    ]);
  });

  it('stops the run if it cannot be written, or is an archive', async () => {
    const { cwd, pack, read, names } = workspace({ a: 'one' });
    await pack('x.zip', { index: false });
    const before = read('x.zip');
    for (const log of ['no/log', 'x.zip']) expect(crush(['--log', log, 'y', 'tree'], { cwd }).status).toBe(2);
    expect(read('x.zip')).toEqual(before);
    expect(names()).toEqual(['tree', 'x.zip']);
  });
});

it.skipIf(process.platform !== 'linux')('backs up and restores past folders that are shut to their owner', () => {
  const cwd = scratch();
  const script = `set -e
    mkdir -p t/ro/sub t/shut; echo 1 > t/ro/sub/f; echo 2 > t/ro/g; echo 3 > t/shut/h; echo 4 > t/secret
    chmod 555 t/ro/sub t/ro
    crush -q --snapshot s 0.cru t
    chmod 0 t/shut t/secret
    crush --json --snapshot s 1.cru t || test $? = 1
    chmod 755 t/shut t/secret t/ro t/ro/sub; rm t/ro/g t/shut/h; mv t/ro/sub t/shut; chmod 555 t/ro t/shut/sub
    crush -q --snapshot s - t > 2.zip
    uncrush --incremental 0.cru o/; uncrush --incremental 1.cru o/; cat 2.zip | uncrush --incremental - o/`;
  // Without these two, root is bound by modes like anybody else.
  const bound = process.geteuid() === 0 ? 'setpriv --bounding-set=-dac_override,-dac_read_search ' : '';
  const { status, stdout, stderr } = shell(`${bound}bash`, { cwd, input: script });
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ files: 0, increment: { deletions: 0 }, warnings: { length: 2 } });
  expect(describeTree(join(cwd, 'o/t'))).toEqual(describeTree(join(cwd, 't')));
  shell('chmod -R u+w .', { cwd });
});
