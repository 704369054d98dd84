import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CrushError } from '../../../src/base/errors.ts';
import { encodeBcj2 } from '../../../src/codecs/section/bcj2.ts';
import { decodeSection } from '../../../src/codecs/section/decode.ts';
import { encodeSection } from '../../../src/codecs/section/encode.ts';
import { encodeLzma2Section } from '../../../src/codecs/section/lzma2.ts';
import { CODEC } from '../../../src/codecs/section/numbers.ts';
import { encodePpmd } from '../../../src/codecs/section/ppmd.ts';
import { joinRepeats, takeOutRepeats } from '../../../src/codecs/section/repeats.ts';
import { joinSplit, splitTables } from '../../../src/codecs/section/split.ts';
import { BRANCH_FILTERS } from '../../../src/codecs/seven-zip/lzma2.ts';
import { encodeZstd } from '../../../src/codecs/zstd.ts';
import { noise, prose } from '../../support/data.ts';
import { FIXTURES, lacksDebian } from '../../support/needs.ts';
import { FROZEN, machineCode, numberTable, versions } from './samples.ts';

const stored = (bytes) => ({ codec: CODEC.stored, bytes });
const frozen = (name) => readFileSync(join(FIXTURES, 'codecs', `${name}.section`));

async function expectRoundTrip({ codec, bytes }, original) {
  expect((await decodeSection(codec, bytes, original.length)).equals(original)).toBe(true);
}

/** Stretches of several sorts, some of them twice. */
const mixtures = (longest) =>
  fc
    .array(
      fc.tuple(
        fc.constantFrom(prose, noise, numberTable, machineCode, (length, seed) => Buffer.alloc(length, seed)),
        fc.integer({ min: 1, max: longest }),
        fc.nat(2),
      ),
      { minLength: 1, maxLength: 8 },
    )
    .map((stretches) => Buffer.concat(stretches.map(([make, length, seed]) => make(length, seed))));

const property = (longest, numRuns, body) => fc.assert(fc.asyncProperty(mixtures(longest), body), { seed: 7, numRuns });

describe('the choice of codec', () => {
  it.each([
    ['nothing', Buffer.alloc(0), 'text', 'max', CODEC.stored],
    ['one byte', Buffer.of(1), 'text', 'max', CODEC.stored],
    ['a little text', prose(3000), 'text', 'normal', CODEC.brotli],
    ['a long directory', prose(70_000), 'directory', 'normal', CODEC.brotli],
    ['text in a hurry', prose(70_000), 'text', 'fast', CODEC.zstd],
    ['text', prose(70_000), 'text', 'normal', CODEC.ppmd],
    ['text at leisure', prose(70_000), 'text', 'max', CODEC.mixing],
    ['numbers', numberTable(70_000), 'text', 'normal', CODEC.lzma2],
    ['text and numbers', Buffer.concat([prose(70_000), numberTable(70_000)]), 'text', 'normal', CODEC.split],
    ['versions', versions(10_000, 9), 'text', 'normal', CODEC.repeats],
    ['x86 code', machineCode(70_000), 'executable', 'normal', CODEC.bcj2],
    ['a program that no filter helps', prose(70_000), 'executable', 'normal', CODEC.lzma2],
    ['noise', noise(70_000), 'incompressible', 'max', CODEC.stored],
    ['noise taken for binary', noise(70_000), 'binary', 'normal', CODEC.stored],
    ['noise twice', Buffer.concat([noise(40_000), noise(40_000)]), 'incompressible', 'normal', CODEC.repeats],
  ])('suits %s', async (_, bytes, kind, effort, codec) => {
    const encoded = await encodeSection(bytes, kind, effort);
    expect(encoded.codec).toBe(codec);
    expect(encoded.bytes.length).toBeLessThanOrEqual(bytes.length);
    await expectRoundTrip(encoded, bytes);
  });
});

describe('round trips', () => {
  it('brotli', () =>
    property(4000, 10, async (bytes) => expectRoundTrip(await encodeSection(bytes, 'text', 'fast'), bytes)));

  it('zstd', () =>
    property(40_000, 10, async (bytes) =>
      expectRoundTrip({ codec: CODEC.zstd, bytes: await encodeZstd(bytes, 3) }, bytes),
    ));

  it('PPMd', () => property(4000, 8, async (bytes) => expectRoundTrip(await encodePpmd(bytes), bytes)));

  it.each([undefined, ...BRANCH_FILTERS])('LZMA2 after %j', (filter) =>
    property(4000, 2, async (bytes) => expectRoundTrip(await encodeLzma2Section(bytes, { filter }), bytes)),
  );

  it('BCJ2', () => property(4000, 6, async (bytes) => expectRoundTrip(await encodeBcj2(bytes), bytes)));

  it('split', () =>
    property(90_000, 10, async (bytes) => {
      const split = splitTables(bytes);
      fc.pre(split !== undefined);
      await expectRoundTrip(joinSplit(split.runs, split.parts.map(stored)), bytes);
    }));

  it('repeats', () =>
    property(9000, 60, async (bytes) => {
      const thinned = takeOutRepeats(bytes);
      fc.pre(thinned !== undefined);
      await expectRoundTrip(joinRepeats(thinned, stored(thinned.list), stored(thinned.rest)), bytes);
    }));
});

describe.each(Object.entries(FROZEN))('the frozen sample %s', (name, { codec, original }) => {
  it('still decodes', () => expectRoundTrip({ codec, bytes: frozen(name) }, original));

  if (name.includes('-')) return;

  it('gives a clean error, or the right length, when it is damaged', async () => {
    const good = frozen(name);
    for (const at of [0, 1, 2, 3, 5, good.length >> 1, good.length - 1]) {
      const flipped = Buffer.from(good);
      flipped[at] ^= 0x44;
      const result = await decodeSection(codec, flipped, original.length).catch((error) => error);
      if (result instanceof CrushError) expect(result.code).toMatch(/DAMAGED|NEWER_FORMAT/);
      else expect(result.length).toBe(original.length);
    }
    for (const [bytes, size] of [
      [Buffer.alloc(0), original.length],
      [good.subarray(0, good.length >> 1), original.length],
      [good, original.length >> 1],
      [good, original.length * 2],
    ]) {
      await expect(decodeSection(codec, bytes, size)).rejects.toMatchObject({ code: 'DAMAGED' });
    }
    expect(process.exitCode).toBeUndefined();
  });
});

it('takes an unknown codec or filter for the work of a newer crush', async () => {
  const newer = { code: 'NEWER_FORMAT' };
  await expect(decodeSection(99, Buffer.of(1), 1)).rejects.toMatchObject(newer);
  await expect(decodeSection(CODEC.lzma2, Buffer.of(12, 99, 0), 1)).rejects.toMatchObject(newer);
  await expect(decodeSection(CODEC.split, Buffer.of(1, 1, 99, 1, 0), 1)).rejects.toMatchObject(newer);
});

it('refuses a section that nests its own codec', async () => {
  await expect(decodeSection(CODEC.split, Buffer.of(1, 1, CODEC.split, 1, 0), 1)).rejects.toThrow(/nested/);
});

it.skipIf(lacksDebian('xz'))('writes bare LZMA2 that xz decodes', () => {
  const args = ['-dc', '--format=raw', '--x86', '--lzma2=dict=64KiB'];
  const input = frozen('lzma2-BCJ').subarray(2);
  expect(execFileSync('xz', args, { input })).toEqual(FROZEN['lzma2-BCJ'].original);
});
