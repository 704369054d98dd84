import { deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { inflateSync } from 'fflate';
import { expect, it } from 'vitest';
import { collect, rechunk } from '../../src/base/member.ts';
import { workerPool } from '../../src/base/pool.ts';
import { deflatePieces, FINAL_DEFLATE_BLOCK, inflateStream } from '../../src/codecs/deflate/deflate.ts';
import { deflatePiece } from '../../src/codecs/deflate/deflate-piece.ts';
import { noise, prose } from '../support/data.ts';
import { testRun } from '../support/run.ts';

const deflated = (data, effort = 'normal', run = testRun()) => collect(deflatePieces([data], effort, run));
const ended = (...parts) => Buffer.concat([...parts, FINAL_DEFLATE_BLOCK]);
const makers = [prose, noise, (length, seed) => Buffer.alloc(length, noise(1 + (seed % 9), seed))];

it('joins the outputs of several calls into one stream that two decoders read', async () => {
  const run = fc.tuple(fc.nat(2), fc.nat(40_000), fc.nat(20)).map(([kind, length, seed]) => makers[kind](length, seed));
  const part = fc.array(run, { maxLength: 3 }).map((runs) => Buffer.concat(runs));
  await fc.assert(
    fc.asyncProperty(part, part, fc.constantFrom('fast', 'normal', 'max'), async (first, second, effort) => {
      const parts = [await deflated(first, effort), await deflated(second, effort)];
      expect(Buffer.concat([first, second]).equals(inflateSync(ended(...parts)))).toBe(true);
      expect(inflateRawSync(ended(parts[1])).equals(second)).toBe(true);
      if (first.length > 0) expect(parts[0].subarray(-4).toString('hex')).toBe('0000ffff');
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('lets a piece refer to the one before, whatever the threads', async () => {
  const data = Buffer.alloc(2_200_000, noise(30_000));
  const pool = workerPool(2);
  const packed = await deflated(data, 'normal', testRun({ pool })).finally(() => pool.close());
  expect(packed.length).toBeLessThan(58_000);
  expect(packed.equals(await deflated(data))).toBe(true);
  expect(inflateRawSync(ended(packed)).equals(data)).toBe(true);
});

it.each(['normal', 'max'])('ends a stream of any length compactly at effort %s', async (effort) => {
  const skewed = Buffer.from(noise(200_000).map((byte, at) => Math.clz32((byte << 24) | ((at * 40_503) % 2 ** 24))));
  const samples = [0, 1, 2, 3, 4, 258, 259, 600].flatMap((length) => [Buffer.alloc(length, 'a'), noise(length)]);
  for (const bytes of [...samples, skewed, prose(90_000), Buffer.concat([noise(140_000), prose(9000)])]) {
    const packed = await deflatePiece({ bytes, start: 0, effort, position: 0, final: true });
    expect(inflateRawSync(packed).equals(bytes)).toBe(true);
    const bound = effort === 'max' ? deflateRawSync(bytes, { level: 9, memLevel: 7 }).length : bytes.length + 5;
    expect(packed.length).toBeLessThanOrEqual(bound);
  }
});

it('searches less deeply far into an archive', async () => {
  const data = prose(60_000);
  const late = await collect(deflatePieces([data], 'normal', testRun(), { position: 2 ** 30 }));
  expect(late.length).toBeGreaterThan((await deflated(data)).length);
  expect(inflateRawSync(ended(late)).equals(data)).toBe(true);
});

it('stores noise at the least cost', async () => {
  expect((await deflated(noise(200_000))).length).toBeLessThanOrEqual(200_000 + 25);
});

it.each([1, 1000, 1 << 20])('says how much input it inflated, from chunks of %d', async (size) => {
  const data = prose(size === 1 ? 300 : 700_000);
  const packed = deflateRawSync(data, { level: 1 });
  for (const after of ['', 'more bytes']) {
    const inflation = inflateStream(rechunk([packed, Buffer.from(after)], size));
    expect((await collect(inflation)).equals(data)).toBe(true);
    expect(inflation.used).toBe(packed.length);
  }
});

it('gives all that lies before a cut, then fails', async () => {
  const data = prose(400_000);
  const cut = await deflated(data, 'fast');
  const chunks = [];
  const read = async () => {
    for await (const chunk of inflateStream([cut])) chunks.push(chunk);
  };
  await expect(read()).rejects.toMatchObject({ code: 'TRUNCATED' });
  expect(Buffer.concat(chunks).equals(data)).toBe(true);
  await expect(collect(inflateStream([]))).rejects.toMatchObject({ code: 'TRUNCATED' });
});

it('refuses an invalid stream, and one that holds more than was declared', async () => {
  await expect(collect(inflateStream([Buffer.of(7, 7)]))).rejects.toMatchObject({ code: 'DAMAGED' });
  const packed = deflateRawSync(Buffer.alloc(1000));
  await expect(collect(inflateStream([packed], 999))).rejects.toMatchObject({ code: 'DAMAGED' });
});
