import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { inlinePool } from '../../../src/base/pool.ts';
import { runJobs } from '../../../src/pack/batch/schedule.ts';
import { scratch, testRun } from '../../support/run.ts';
import { makeTree } from '../../support/tree.ts';

const TREE = { 'a/1': '1', 'b/2': '2', 'out/old.zip': 'old', link: { symlink: 'out' }, big: 'x'.repeat(99_999) };

/** Whether the second job starts while the first runs. The first ends only when it has, or is plainly not going to. */
async function overlap(first, second, more = {}) {
  const cwd = makeTree(scratch(), TREE);
  const optionsOf = (line) => {
    const [archive, ...names] = line.split(' ');
    return { archive, cwd, choices: names.map((text) => ({ kind: 'pathspec', text })) };
  };
  const events = [];
  const runFirst = async () => {
    for (let turn = 0; turn < 30 && events.length === 0; turn++) await setTimeout(1);
    events.push('first ends');
  };
  const jobs = [
    { options: optionsOf(first), run: runFirst },
    { options: { ...optionsOf(second), ...more }, run: async () => void events.push('second starts') },
  ];
  await runJobs(jobs, testRun({ pool: { ...inlinePool, threads: 2 } }));
  return events[0] === 'second starts';
}

it.each([
  ['out/x a', 'out/y b', {}, true],
  ['x a', 'y a/*', {}, true],
  ['out/x a', 'y out', {}, false],
  ['out/x a', 'y link/', {}, false],
  ['link/x a', 'y out/*.zip', {}, false],
  ['out/x a', 'y out/x.zip', {}, false],
  ['out/old a', 'y OUT\\OLD.ZIP', {}, false],
  ['x out', 'out/y b', {}, false],
  ['x a', 'y', {}, false],
  ['x.zip a', 'x.7z b', {}, false],
  ['x a', 'y b', { move: true }, false],
  ['x a', 'y b', { dereference: true }, false],
  ['x a', 'y big', { memory: 1_000_000 }, false],
])('"%s" and "%s" %j overlap: %s', async (first, second, more, expected) => {
  expect(await overlap(first, second, more)).toBe(expected);
});
