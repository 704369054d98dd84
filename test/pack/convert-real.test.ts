import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { changingWorkspace } from '../support/changing.ts';
import { prose } from '../support/data.ts';
import { lacksDebian, lacksShared, SHARED } from '../support/needs.ts';

const SMALL = join(SHARED, 'archives/small');
const archivesOf = (format) => fs.readdirSync(join(SMALL, format)).filter((name) => !/\.tsv$|supermaster/.test(name));

describe.skipIf(lacksShared)('archives that the old programs made', () => {
  it.each(['arj', 'ha', 'lha', 'uc2', 'zoo'])('come through a conversion and an update: %s', async (format) => {
    for (const name of archivesOf(format)) {
      const work = changingWorkspace({ 'NEW.TXT': { data: 'new', mode: 0o644 } });
      work.write(name, fs.readFileSync(join(SMALL, format, name)));
      const before = await work.list(name);
      const [{ reason, result }] = (await work.convert(name, { archiver: 'cru', threshold: 0 })).conversions;
      if (!result) {
        expect(reason, name).toMatch(/would be lost/);
        continue;
      }
      expect(await work.list(result.archive), name).toMatchObject({ comment: before.comment });
      expect((await work.list(result.archive)).entries, name).toEqual(before.entries);
      // It holds a longer name than our HA writer takes, so an update is refused.
      if (format === 'ha') continue;
      await work.update(name, {
        choices: [{ kind: 'pathspec', text: 'tree/NEW.TXT' }],
        engine: 'builtin',
        index: false,
      });
      const paths = (await work.list(name)).entries.map(({ path }) => path);
      expect(paths, name).toEqual(expect.arrayContaining([...before.entries.map(({ path }) => path), 'tree/NEW.TXT']));
    }
  });
});

it.skipIf(lacksDebian('arj'))('an ARJ with a comment on a member is left as it is', async () => {
  const work = changingWorkspace({ a: prose(3000), b: prose(3000) });
  work.write('note', 'mine\n');
  const arj = (...args) => execFileSync('arj', args, { cwd: work.cwd, stdio: 'ignore' });
  arj('a', '-y', 'a.arj', 'tree/a', 'tree/b');
  arj('c', '-y', '-jznote', 'a.arj', 'tree/a');
  expect((await work.convert('a.arj')).conversions[0].reason).toMatch(/a comment of its own/);
  await expect(work.delete('a.arj', ['a'])).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});
