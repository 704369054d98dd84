import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { FRAME_MAGIC } from '../../src/formats/cru/frame.ts';
import { noise, prose } from '../support/data.ts';
import { attempt, workspace } from '../support/packing.ts';

const FILES = Object.fromEntries(Array.from({ length: 16 }, (_, n) => [`file-${n}`, prose(2000, n)]));
const FORMS = [
  ['a.zip', { compare: false }],
  ['a.cru', {}],
];

function frameStarts(bytes) {
  const starts = [];
  for (let at = bytes.indexOf(FRAME_MAGIC); at >= 0; at = bytes.indexOf(FRAME_MAGIC, at + 1)) starts.push(at);
  return starts;
}

describe.each(FORMS)('a damaged %s', (archive, options) => {
  it('loses one block at most to damage at any one place, and names what it lost', async () => {
    const work = workspace(FILES);
    const { stages } = await work.pack(archive, { ...options, index: false, blockSize: 8192, comment: 'kept twice' });
    expect(stages.blocks).toBe(4);
    const whole = work.read(archive);
    const starts = frameStarts(whole);
    const places = [
      0,
      30,
      ...starts.flatMap((start) => [start, start + 20, start + 50]),
      ...starts.slice(1, -1).map((start) => start + 900),
    ];
    for (const at of [...places, whole.length - 8]) {
      const { tree, errors, comment } = await attempt(work, archive, Buffer.from(whole).fill(0xee, at, at + 8));
      const lost = Object.keys(FILES).filter((path) => !tree[path]);
      expect(errors, `at ${at}`).not.toEqual([]);
      expect(lost.length, `at ${at}`).toBeLessThanOrEqual(4);
      expect(errors.map(({ path }) => path)).toEqual(expect.arrayContaining(lost.map((path) => `tree/${path}`)));
      expect(comment).toBe('kept twice');
    }
  });

  it('gives all before a cut, and names the rest from the index', async () => {
    const work = workspace(FILES);
    await work.pack(archive, { ...options, blockSize: 8192 });
    const whole = work.read(archive);
    const { tree, errors } = await attempt(work, archive, whole.subarray(0, frameStarts(whole)[3] + 10));
    expect(Object.keys(tree)).toHaveLength(8);
    expect(errors.filter(({ path }) => path)).toHaveLength(8);
    expect(errors[0].code).toBe('truncated');
  });

  it('is not taken for an archive that is stored in it', async () => {
    const inner = workspace({ stranger: noise(3000) });
    await inner.pack(archive, options);
    const work = workspace({ inner: inner.read(archive), ...FILES });
    await work.pack(archive, { ...options, blockSize: 8192 });
    rmSync(join(work.cwd, 'a.cri'));
    const whole = work.read(archive);
    const { tree } = await attempt(work, archive, Buffer.from(whole).fill(0, 0, frameStarts(whole)[1] + 10));
    expect(tree).not.toHaveProperty('stranger');
    expect(Object.keys(tree).length).toBeGreaterThan(10);
  });
});

it('gives the files before a cut in the only block of a ZIP', async () => {
  const work = workspace(FILES);
  await work.pack('a.zip', { compare: false });
  const whole = work.read('a.zip');
  const { tree } = await attempt(work, 'a.zip', whole.subarray(0, whole.length * 0.6));
  expect(Object.keys(tree).length).toBeGreaterThanOrEqual(8);
});
