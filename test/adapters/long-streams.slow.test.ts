import { expect, it, onTestFinished } from 'vitest';
import { sevenZip } from '../../adapters/7z/index.ts';
import { brotli } from '../../adapters/brotli.ts';
import { bzip2 } from '../../adapters/bzip2.ts';
import { gzip } from '../../adapters/gzip.ts';
import { xz } from '../../adapters/xz.ts';
import { zstd } from '../../adapters/zstd.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { bufferInput } from '../../src/base/input.ts';
import { GiB, MiB } from '../../src/base/limits.ts';
import { workerPool } from '../../src/base/pool.ts';
import { memoryOutput } from '../support/members.ts';
import { testRun } from '../support/run.ts';

const SIZE = 4 * GiB + MiB;

function* content() {
  for (let at = 0; at < SIZE; at += MiB) yield Buffer.alloc(MiB).fill(`at ${at}`, 0, 40);
}

async function measure(chunks) {
  const found = { size: 0, crc: 0 };
  for await (const chunk of chunks) {
    found.size += chunk.length;
    found.crc = crc32(chunk, found.crc);
    expect(process.memoryUsage.rss()).toBeLessThan(GiB);
  }
  return found;
}

it.each([gzip, bzip2, xz, zstd, brotli, sevenZip])('$name carries over 4 GiB in bounded memory', async (adapter) => {
  const pool = workerPool(2);
  onTestFinished(() => pool.close());
  const settings = testRun({ pool, effort: 'fast' });
  const engine = await adapter.builtin();
  const output = memoryOutput();
  // As a file would: a short chunk may be a view of a long buffer.
  const keep = output.write.bind(output);
  output.write = (bytes) => keep(Buffer.from(bytes));
  await engine.write([{ entry: { path: 'long', type: 'file', size: 0 }, unsized: true, content }], output, settings);
  const found = [];
  for await (const member of (await engine.open(bufferInput(output.bytes()), settings)).members(() => true)) {
    found.push(await measure(member.content()));
  }
  expect(found).toEqual([await measure(content())]);
});
