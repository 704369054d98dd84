import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { uncrush } from '../support/commands.ts';
import { expectedIn, sha256 } from '../support/expected.ts';
import { lacksShared, SHARED } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';

const FOLDER = join(SHARED, 'archives/crush');
const EXPECTED = lacksShared ? [] : [...expectedIn(FOLDER)];

const inDestination = (name) => `out/${name.replaceAll('\\', '/').replace(/^([A-Z]:)?(\.{0,2}\/)*/, '')}`;

describe.skipIf(lacksShared)('what the real CRUSH wrote', () => {
  it.each(EXPECTED.filter(([name]) => /\.(ZIP|CRU)$/.test(name)))(
    '%s extracts inside the destination',
    (name, rows) => {
      const cwd = scratch();
      expect(uncrush([join(FOLDER, name), 'out/'], { cwd }).status).toBe(0);
      const files = Object.entries(describeTree(cwd)).filter(([, { data }]) => data !== undefined);
      expect(files.map(([path, { data }]) => [path, sha256(Buffer.from(data, 'latin1'))]).sort()).toEqual(
        rows.map((row) => [inDestination(row.stored_name), row.sha256]).sort(),
      );
    },
  );

  it('SINGLE.ZIP, which it left plain, extracts too', () => {
    const cwd = scratch();
    expect(uncrush([join(FOLDER, 'SINGLE')], { cwd }).status).toBe(0);
    expect(readdirSync(cwd)).toHaveLength(1);
  });

  it('COMMENT.CRI lists, with its comment', () => {
    const { json } = uncrush(['-v', '--json', join(FOLDER, 'COMMENT.CRI')]);
    expect(json).toMatchObject({ stream: 'cru1', comment: expect.any(String), entries: { length: 7 } });
  });
});
