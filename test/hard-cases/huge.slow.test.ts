import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { GiB, KiB, MiB } from '../../src/base/limits.ts';
import { crush, shell, uncrush } from '../support/commands.ts';
import { withHeapCap } from '../support/memory.ts';
import { scratch } from '../support/run.ts';

const timeout = 1_200_000;

it.each(['a.cru', 'a.zip'])('1 GiB of hole and one line make a tiny %s, and a hole again', (archive) => {
  const cwd = scratch();
  const file = fs.openSync(join(cwd, 'sparse'), 'w');
  fs.writeSync(file, 'one line\n', GiB);
  fs.closeSync(file);
  const packed = withHeapCap(128, crush, ['-q', '--threads', '2', archive, 'sparse'], { cwd, timeout });
  const restored = withHeapCap(128, uncrush, ['-q', archive, 'out/'], { cwd, timeout });
  expect([packed.status, restored.status]).toEqual([0, 0]);
  expect(Math.max(packed.peakMiB, restored.peakMiB)).toBeLessThan(512);
  expect(fs.statSync(join(cwd, archive)).size).toBeLessThan(KiB);
  expect(fs.statSync(join(cwd, 'out/sparse')).blocks * 512).toBeLessThan(MiB);
  expect(shell('cmp sparse out/sparse', { cwd, timeout }).status).toBe(0);
});

it('300,000 empty files go in and out in bounded memory', () => {
  // Some disks take many minutes to make and delete so many.
  const inMemory = fs.existsSync('/dev/shm') && fs.statfsSync('/dev/shm').ffree > 610_000;
  const cwd = scratch(inMemory ? '/dev/shm' : undefined);
  for (let folder = 0; folder < 300; folder++) {
    fs.mkdirSync(join(cwd, `tree/${folder}`), { recursive: true });
    for (let file = 0; file < 1000; file++) fs.closeSync(fs.openSync(`${cwd}/tree/${folder}/file-${file}`, 'w'));
  }
  for (const [command, ...args] of [
    [crush, 'a.zip', 'tree', '--threads', '2'],
    [uncrush, 'a.zip', 'out/'],
  ]) {
    const outcome = withHeapCap(768, command, ['--json', ...args], { cwd, timeout });
    expect(outcome.status, outcome.stderr).toBe(0);
    expect(outcome.json.files).toBe(300_000);
    expect(outcome.peakMiB).toBeLessThan(1024);
  }
  expect(fs.readdirSync(join(cwd, 'out/tree/299'))).toHaveLength(1000);
});
