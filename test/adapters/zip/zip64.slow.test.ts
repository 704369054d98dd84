import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { zip } from '../../../adapters/zip/index.ts';
import { bufferInput } from '../../../src/base/input.ts';
import { MiB } from '../../../src/base/limits.ts';
import { membersOf, memoryOutput, readArchive, writeArchive } from '../../support/members.ts';
import { lacksDebian } from '../../support/needs.ts';
import { scratch, testRun } from '../../support/run.ts';

const engine = await zip.builtin();

function unzipTest(bytes) {
  const path = join(scratch(), 'a.zip');
  writeFileSync(path, bytes);
  return execFileSync('unzip', ['-tq', path]).toString() + execFileSync('7zz', ['l', path], { maxBuffer: 64 * MiB });
}

it.skipIf(lacksDebian('unzip', '7zz'))('holds 70,000 files', async () => {
  const literals = Array.from({ length: 70_000 }, (_, n) => ({ path: `${n}`, data: n % 100 ? '' : `${n}` }));
  const bytes = await writeArchive(engine, literals);
  expect(unzipTest(bytes)).toMatch(/^No errors.* 70000 files/s);
  expect((await readArchive(engine, bytes)).filter(({ error }) => !error)).toHaveLength(70_000);
});

it.skipIf(lacksDebian('unzip', '7zz'))('holds a file of 4,097 MiB', async () => {
  async function* members() {
    const content = () => Array(4097).fill(Buffer.alloc(MiB));
    for await (const member of membersOf([{ path: 'big', size: 4097 * MiB }])) yield { ...member, content };
    yield* membersOf([{ path: 'after', data: 'x' }]);
  }
  const output = memoryOutput();
  await engine.write(members(), output, testRun());
  expect(unzipTest(output.bytes())).toMatch(/^No errors.* 4296015873 /s);
  let size = 0;
  for await (const member of (await engine.open(bufferInput(output.bytes()), testRun())).members(() => true)) {
    for await (const chunk of member.content()) size += chunk.length;
  }
  expect(size).toBe(4097 * MiB + 1);
});
