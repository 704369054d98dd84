import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { noise, prose } from '../../support/data.ts';
import { checkExpected } from '../../support/expected.ts';
import { readArchive, writeArchive } from '../../support/members.ts';
import { FIXTURES, lacksShared, SHARED } from '../../support/needs.ts';
import { scratch } from '../../support/run.ts';
import { describeTree } from '../../support/tree.ts';

/** Every kind of block, a member of several pieces, and enough endings to trip a reader that looks too far ahead. */
export const VARIED_FILES = [
  { path: 'empty', data: '' },
  { path: 'noise.bin', data: noise(3000) },
  { path: 'sub/deep/A Long Name.tar.gz', data: Buffer.concat([prose(600_000), noise(150_000), prose(400_000, 2)]) },
  { path: 'sub/zeros', data: Buffer.alloc(70_000) },
  ...Array.from({ length: 60 }, (_, n) => ({ path: `many/${'n'.repeat(n + 1)}`, data: prose(200 + 37 * n, n) })),
];

/** The tree that a program extracts; `A` among its arguments stands for the archive. */
export async function extractWith(adapter, literals, program, args) {
  const folder = scratch();
  const archive = join(folder, `test${adapter.extensions[0]}`);
  writeFileSync(archive, await writeArchive(await adapter.builtin(), literals, { comment: 'A comment' }));
  const cwd = join(folder, 'out');
  mkdirSync(cwd);
  execFileSync(
    program,
    args.map((arg) => (arg === 'A' ? archive : arg)),
    { cwd, stdio: ['ignore', 'pipe', 'pipe'] },
  );
  return describeTree(cwd);
}

export async function expectAccepted(adapter, program, args) {
  const tree = await extractWith(adapter, VARIED_FILES, program, args);
  const wrong = VARIED_FILES.filter(({ path, data }) => tree[path]?.data !== Buffer.from(data).toString('latin1'));
  expect(wrong.map(({ path }) => path)).toEqual([]);
}

export function itReadsRealArchives(adapter) {
  it('reads the frozen samples', async () => {
    await checkExpected(await adapter.builtin(), join(FIXTURES, adapter.name));
  });

  it.skipIf(lacksShared).each(['small', 'public'])('reads the %s archives of the real programs', async (set) => {
    await checkExpected(await adapter.builtin(), join(SHARED, 'archives', set, adapter.name));
  });

  it('fails on an archive that is cut at any length', async () => {
    const engine = await adapter.builtin();
    const bytes = await writeArchive(engine, VARIED_FILES.slice(3, 6));
    for (let length = 0; length < bytes.length; length++) {
      await expect(readArchive(engine, bytes.subarray(0, length)), `cut at ${length}`).rejects.toHaveProperty('hint');
    }
  });
}

export const fixture = (adapter, name) => readFileSync(join(FIXTURES, adapter.name, name));
