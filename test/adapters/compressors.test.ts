import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { brotli } from '../../adapters/brotli.ts';
import { bzip2 } from '../../adapters/bzip2.ts';
import { gzip } from '../../adapters/gzip.ts';
import { xz } from '../../adapters/xz.ts';
import { zstd } from '../../adapters/zstd.ts';
import { pipeInput } from '../../src/base/input.ts';
import { rechunk } from '../../src/base/member.ts';
import { workerPool } from '../../src/base/pool.ts';
import { machineCode } from '../codecs/section/samples.ts';
import { noise, prose } from '../support/data.ts';
import { writeArchive } from '../support/members.ts';
import { FIXTURES, lacksDebian } from '../support/needs.ts';
import { testRun } from '../support/run.ts';
import { describeAdapter } from './suite.ts';

const TEXT = prose(400_000);

const run = (program, args, input) => execFileSync(program, args, { input, maxBuffer: 2 ** 30 });

async function compress(adapter, data, settings) {
  return writeArchive(await adapter.builtin(), [{ path: 'stream', data, unsized: true }], settings);
}

/** From a pipe: what was given, and the code of the error that ended it. */
async function decompress(adapter, bytes, settings) {
  const archive = await (await adapter.builtin()).open(pipeInput(rechunk([bytes], 5003)), testRun(settings));
  const chunks = [];
  try {
    for await (const member of archive.members(() => true))
      for await (const chunk of member.content()) chunks.push(chunk);
    return { data: Buffer.concat(chunks) };
  } catch (error) {
    return { data: Buffer.concat(chunks), code: error.code };
  }
}

async function expectContent(adapter, bytes, expected) {
  const { data, code } = await decompress(adapter, bytes);
  expect(code).toBeUndefined();
  expect(data.equals(expected)).toBe(true);
}

describe.each([gzip, bzip2, xz, zstd, brotli].map((adapter) => [adapter.name, adapter]))('%s', (name, adapter) => {
  describeAdapter(adapter, { checksums: adapter !== brotli, damageTrials: 12 });

  it('still reads its frozen sample', async () => {
    const frozen = readFileSync(join(FIXTURES, 'codecs', `prose${adapter.extensions[0]}`));
    await expectContent(adapter, frozen, prose(2000));
  });

  it('stops reading when it is aborted', async () => {
    const bytes = await compress(adapter, TEXT, { effort: 'fast' });
    expect((await decompress(adapter, bytes, { signal: AbortSignal.abort() })).code).toBe('ABORTED');
  });

  describe.skipIf(lacksDebian(name))('beside the real program', () => {
    const real = (data) => run(name, ['-1', '-c'], data);

    it('writes what it accepts, whatever the length', async () => {
      for (const data of [0, 1, 31, 45, 70_013].map((length) => prose(length))) {
        expect(run(name, ['-dc'], await compress(adapter, data)).equals(data)).toBe(true);
      }
    });

    it('gives what lies before a cut, and then fails', async () => {
      const bytes = real(TEXT);
      for (const missing of [1, 9, 2000]) {
        const { data, code } = await decompress(adapter, bytes.subarray(0, -missing));
        expect(code).toBe('TRUNCATED');
        expect(data.length).toBeGreaterThan(TEXT.length / 2);
        expect(data.equals(TEXT.subarray(0, data.length))).toBe(true);
      }
    });

    it('gives everything before it fails on what follows the end', async () => {
      const { data, code } = await decompress(adapter, Buffer.concat([real(TEXT), Buffer.from('and something else')]));
      expect([code, data.equals(TEXT)]).toEqual(['DAMAGED', true]);
    });

    if (adapter === brotli) return;

    it('reads joined streams, and the zeros that pad them', async () => {
      const parts = [TEXT, Buffer.alloc(0), noise(999), Buffer.alloc(0)];
      await expectContent(adapter, Buffer.concat(parts.map(real)), Buffer.concat(parts));
      await expectContent(adapter, Buffer.concat([...parts.map(real), Buffer.alloc(12_000)]), Buffer.concat(parts));
    });

    it('does not take a second stream that is cut or damaged for the end', async () => {
      const bytes = real('some words');
      const headless = Buffer.concat([Buffer.alloc(4), bytes.subarray(4), Buffer.alloc(400)]);
      for (const second of [bytes.subarray(0, 1), bytes.subarray(0, 7), headless]) {
        expect((await decompress(adapter, Buffer.concat([bytes, second]))).code).toMatch(/DAMAGED|TRUNCATED/);
      }
    });

    it('joins pieces from any number of threads into the same bytes', async () => {
      const pool = workerPool(2);
      onTestFinished(() => pool.close());
      const data = Buffer.concat([TEXT, Buffer.alloc(9_000_000), prose(5000)]);
      const bytes = await compress(adapter, data, { effort: 'fast', pool });
      expect(bytes.equals(await compress(adapter, data, { effort: 'fast' }))).toBe(true);
      expect(run(name, ['-dc'], bytes).equals(data)).toBe(true);
      await expectContent(adapter, bytes, data);
    });
  });
});

it('gzip skips every optional field of a header', async () => {
  const body = (await compress(gzip, 'words')).subarray(10);
  const header = Buffer.from(`\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x03\0a\0c${'n'.repeat(1500)}\0comment\0..`, 'latin1');
  await expectContent(gzip, Buffer.concat([header, body]), Buffer.from('words'));
});

it.skipIf(lacksDebian('xz'))('xz filters machine code, and reads the filters and checks of the program', async () => {
  const code = machineCode(100_000);
  const bytes = await compress(xz, code);
  expect(bytes.length).toBeLessThan(0.9 * run('xz', ['-c'], code).length);
  expect(run('xz', ['-dc'], bytes).equals(code)).toBe(true);
  const options = ['-c', '--check=sha256', '--block-size=30000', '--x86', '--delta', '--lzma2=preset=1'];
  await expectContent(xz, run('xz', options, code), code);
});

it.skipIf(lacksDebian('zstd'))('zstd reads long windows, and skips skippable frames', async () => {
  const skippable = Buffer.from('502a4d1803000000000000', 'hex');
  const bytes = Buffer.concat([skippable, run('zstd', ['-c', '--long=28', '--no-check'], TEXT), skippable]);
  expect(zstd.recognizes(bytes)).toBe(true);
  await expectContent(zstd, bytes, TEXT);
});
