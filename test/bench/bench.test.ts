import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Measurements } from '../../bench/measurements.mjs';
import { alone, beside, need } from '../../bench/programs.mjs';
import { setAt } from '../../bench/sets.mjs';
import { atLeast, atMost, row, table } from '../../bench/table.mjs';
import { lacksDebian, ROOT } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

it('shows each figure with its target, and why a row has none', async () => {
  const rows = [
    row(['a'], async () => [atMost(0.5, 0.6), atLeast(0.5, 0.6)]),
    row(['b'], async () => need('no-such-program')),
    row(['c'], () => Promise.reject(new Error('x | y'))),
  ];
  expect((await table(['Set', 'One', 'Two'], rows)).split('\n').slice(2)).toEqual([
    '| a | 0.500 (≤ 0.600: met) | 0.500 (≥ 0.600: **missed**) |',
    '| b | skipped: no no-such-program |  |',
    '| c | **failed**: x \\| y |  |',
  ]);
});

it('runs nothing beside a timed job', async () => {
  let running = 0;
  const job = async () => {
    const atStart = ++running;
    await setImmediate();
    return Math.max(atStart, running--);
  };
  const crowds = await Promise.all([beside(job), alone(job), beside(job), alone(job)]);
  expect([crowds[1], crowds[3]]).toEqual([1, 1]);
});

it.skipIf(process.platform !== 'linux')('notices one wrong byte in a round trip', async () => {
  const set = setAt(join(makeTree(scratch(), { 'set/a': 'right' }), 'set'));
  const restored = makeTree(scratch(), { 'set/a': 'Right' });
  await expect(new Measurements(scratch()).checkRestored(set, restored)).rejects.toThrow('differs');
});

it.skipIf(lacksDebian('zip'))('finds that the samples make a solid ZIP of under half the plain size', () => {
  const output = execFileSync(process.execPath, ['bench/run.mjs', 'zip', '--set', 'samples'], {
    cwd: ROOT,
    stdio: 'pipe',
  });
  expect(Number(/^\| samples .* ([\d.]+)% /m.exec(`${output}`)[1])).toBeGreaterThan(50);
  expect(`${output}`).toContain('restored byte for byte: 1.');
});
