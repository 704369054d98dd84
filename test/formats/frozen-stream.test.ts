import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { listArchive } from '../../src/unpack/list.ts';
import { FIXTURES } from '../support/needs.ts';
import { workspace } from '../support/packing.ts';

// These files are what the first release wrote. They are never made again: add new ones beside them.
const frozen = (name) => join(FIXTURES, 'stream', name);
const TREE = JSON.parse(readFileSync(frozen('tree.json'), 'utf8'));

describe('the frozen samples of the version 2 stream', () => {
  it.each(['solid.zip', 'codecs.cru', 'fast.cru', 'bare.cru'])('%s opens whole', async (name) => {
    const { tree, comment, warnings } = await workspace({}).unpack(frozen(name));
    for (const node of Object.values(tree)) {
      if (node.data !== undefined) node.data = createHash('sha256').update(node.data, 'latin1').digest('hex');
    }
    expect({ tree, comment, warnings }).toEqual({ tree: TREE, comment: 'A frozen sample', warnings: [] });
  });

  it('the index lists what its archive holds', async () => {
    const work = workspace({});
    work.write('alone.cri', readFileSync(frozen('solid.cri')));
    const { entries } = await listArchive({ archive: 'alone.cri', cwd: work.cwd });
    expect(entries).toEqual((await listArchive({ archive: frozen('bare.cru') })).entries);
    expect(entries).toHaveLength(Object.keys(TREE).length + 1);
  });
});
