import { describe, expect, it } from 'vitest';
import { prose } from '../support/data.ts';
import { attempt, workspace } from '../support/packing.ts';
import { describeTree } from '../support/tree.ts';

const contents = (tree) => Object.fromEntries(Object.entries(tree).map(([path, { data }]) => [path, data]));

describe.each([
  ['a.zip', { compare: false }],
  ['a.cru', {}],
])('a small %s', (archive, options) => {
  it('gives an error or the right output for each byte flipped, and each length', async () => {
    const work = workspace({ a: prose(150), 'b/c': prose(150, 2) });
    await work.pack(archive, { ...options, index: false });
    const whole = work.read(archive);
    const right = contents(describeTree(work.root));
    for (let at = 0; at < whole.length; at++) {
      const flipped = Buffer.from(whole);
      flipped[at] ^= 1 << (at % 8);
      for (const bytes of [flipped, whole.subarray(0, at)]) {
        const { tree, errors } = await attempt(work, archive, bytes);
        if (errors.length === 0) expect(contents(tree), `at ${at}`).toEqual(right);
        else expect(right, `at ${at}`).toMatchObject(contents(tree));
        if (bytes !== flipped) expect(errors, `cut at ${at}`).not.toEqual([]);
      }
    }
  });
});
