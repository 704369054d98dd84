import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { changingWorkspace } from '../support/changing.ts';
import { crush, lacksTerminal, onTerminal, uncrush } from '../support/commands.ts';
import { prose } from '../support/data.ts';
import { runPage } from '../support/pages.ts';
import { describeTree } from '../support/tree.ts';

const TREE = { a: prose(6000), b: prose(6001) };

describe('changing archives', () => {
  it('works as the manual says', () => {
    const { cwd, stderr } = runPage('docs/changing-archives.md');
    for (const said of [/work.cru: \d+ removed/, /Would convert 1 of 1/, /converted to old.cru/, /in \d+ volumes/]) {
      expect(stderr).toMatch(said);
    }
    expect(describeTree(join(cwd, 'restored/samples'))).toEqual(describeTree(join(cwd, 'samples')));
    expect(readdirSync(join(cwd, 'second'))).toEqual(['safe.cri', 'safe.cru']);
  });

  it('reports in JSON and by its status', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', { threshold: 100, volumeSize: 2000 });
    work.write('b.zip', 'not one');
    expect(crush(['--convert', 'a.zip'], work)).toMatchObject({ status: 2, stderr: expect.stringContaining('-y') });
    const converted = crush(['--convert', '-y', '--json', '*.zip*'], work);
    expect(converted.status).toBe(1);
    expect(converted.json.conversions).toMatchObject([
      { source: 'a.zip.001', outcome: 'converted' },
      { outcome: 'skipped' },
    ]);
    expect(crush(['--delete', '--json', 'a', 'b'], work).json).toMatchObject({ removed: 1, files: 1 });
    work.remove('a.zip.002');
    expect(uncrush(['--test', 'a'], work)).toMatchObject({ status: 2, stderr: expect.stringContaining('a.zip.002') });
  });

  it.skipIf(lacksTerminal)('asks before converting', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', { threshold: 100 });
    const session = onTerminal('crush --convert a.zip', { cwd: work.cwd });
    await session.see('Convert 1 archive?');
    session.type('y\n');
    expect((await session.done).screen).toContain('Converted 1 of 1 archive');
  });
});
