import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CrushError } from '../../../src/base/errors.ts';
import { BitWriter } from '../../../src/codecs/deflate-model/bit-writer.ts';
import { StreamDescriber } from '../../../src/codecs/deflate-model/describe.ts';
import { ZLIB_BEST, ZLIB_DEFAULT } from '../../../src/codecs/deflate-model/encoders.ts';
import { huffmanLengths } from '../../../src/codecs/deflate-model/huffman.ts';
import { parseStream } from '../../../src/codecs/deflate-model/parse.ts';
import { streamRebuilder } from '../../../src/codecs/deflate-model/rebuild.ts';
import { HASH_CHROMIUM } from '../../../src/codecs/deflate-model/settings.ts';
import { generator, noise, prose } from '../../support/data.ts';
import { FIXTURES } from '../../support/needs.ts';
import { oddStream } from './odd-streams.ts';

const ROOM = 1 << 24;

function rebuild(recipe, contents, size) {
  const out = new BitWriter(size);
  const write = streamRebuilder(recipe, out);
  for (const content of contents) write(content);
  return out.bytes.subarray(0, out.at);
}

/** Returns the recipe. */
function roundTrip(...streams) {
  const describer = new StreamDescriber();
  const contents = streams.map((bytes) => {
    const { stream } = parseStream(Buffer.concat([bytes, noise(bytes.length % 5)]), ROOM);
    expect(stream.size).toBe(bytes.length);
    expect(stream.content.equals(inflateRawSync(bytes))).toBe(true);
    expect(describer.add(stream, ZLIB_DEFAULT, () => ROOM)).toBe(true);
    return stream.content;
  });
  const recipe = describer.finish();
  const all = Buffer.concat(streams);
  expect(rebuild(recipe, contents, all.length).equals(all)).toBe(true);
  return recipe;
}

describe('a stream comes back bit for bit', () => {
  it('whatever valid choices it makes', () => {
    for (let seed = 0; seed < 60; seed += 3) roundTrip(oddStream(seed), oddStream(seed + 1), oddStream(seed + 2));
  });

  it('under any options of node:zlib', () => {
    const part = fc.tuple(
      fc.constantFrom(prose, noise, (size) => Buffer.alloc(size)),
      fc.nat(9000),
      fc.nat(),
    );
    const options = fc.record({
      level: fc.nat(9),
      memLevel: fc.integer({ min: 1, max: 9 }),
      windowBits: fc.integer({ min: 9, max: 15 }),
      strategy: fc.nat(4),
    });
    const property = fc.property(fc.array(part, { maxLength: 4 }), options, (parts, chosen) => {
      roundTrip(deflateRawSync(Buffer.concat(parts.map(([make, size, seed]) => make(size, seed))), chosen));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('with hardly a miss after a full flush', () => {
    const text = prose(20_000);
    const flushed = deflateRawSync(text, { finishFlush: constants.Z_FULL_FLUSH });
    expect(roundTrip(Buffer.concat([flushed, flushed, deflateRawSync(text)])).length).toBeLessThan(60);
  });
});

describe('parsing', () => {
  const bytes = deflateRawSync(prose(1500));

  it('refuses a stream that is cut off anywhere', () => {
    for (let size = 0; size < bytes.length; size++) {
      expect(parseStream(bytes.subarray(0, size), ROOM).stream).toBeUndefined();
    }
  });

  it('stops at the limit', () => {
    expect(parseStream(bytes, 1500).stream.content.length).toBe(1500);
    expect(parseStream(bytes, 1499).stream).toBeUndefined();
    expect(parseStream(deflateRawSync(noise(1500)), 1499).stream).toBeUndefined();
  });

  it('refuses an endless row of empty blocks', () => {
    const flushes = Buffer.alloc(50_000, Buffer.of(0, 0, 0, 255, 255));
    expect(parseStream(Buffer.concat([flushes, bytes]), ROOM).stream).toBeUndefined();
  });
});

describe('a stream is given up', () => {
  it('when its recipe costs more than is allowed', () => {
    const describer = new StreamDescriber();
    const streams = Array.from({ length: 20 }, (_, seed) => parseStream(oddStream(seed), ROOM).stream);
    const largest = streams.toSorted((a, b) => b.tokens.length - a.tokens.length)[0];
    expect(describer.add(largest, ZLIB_DEFAULT, () => 10)).toBe(false);
    expect(describer.finish()).toHaveLength(0);
  });

  it('when searching as its encoder did would take too long', () => {
    const oneLongChain = noise(120_000).map((byte, at) => (at % 8 < 6 ? 0 : byte));
    const { stream } = parseStream(deflateRawSync(oneLongChain, { level: 9 }), ROOM);
    expect(new StreamDescriber().add(stream, { ...ZLIB_BEST, hash: HASH_CHROMIUM }, () => ROOM)).toBe(false);
  });
});

it('a damaged recipe ends in a clean error, or in some stream of the right size', () => {
  const streams = [oddStream(5), oddStream(6), deflateRawSync(prose(800))];
  const recipe = roundTrip(...streams);
  const contents = streams.map((bytes) => inflateRawSync(bytes));
  const next = generator(1);
  let errors = 0;
  for (let round = 0; round < 150; round++) {
    const bad = round % 2 ? noise(1 + (round % 40), round) : Buffer.from(recipe);
    bad[next() % bad.length] ^= 1 << (next() % 8);
    try {
      rebuild(bad, contents, Buffer.concat(streams).length);
    } catch (error) {
      expect(error).toBeInstanceOf(CrushError);
      errors++;
    }
  }
  expect(errors).toBeGreaterThan(50);
});

it.each([0, 1, 2])('predicted codes are complete and within the limit, with ties rule %i', (ties) => {
  const steep = fc.array(
    fc.nat(20).map((power) => Math.floor(1.7 ** power) - 1),
    { minLength: 19, maxLength: 19 },
  );
  const property = fc.property(steep, fc.constantFrom(7, 15), (counts, limit) => {
    const lengths = huffmanLengths(Int32Array.from(counts), limit, ties);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(limit);
    expect(lengths.reduce((sum, length) => sum + (length && 2 ** -length), 0)).toBe(1);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

it('a frozen recipe with every kind of miss still gives its streams', () => {
  const frozen = JSON.parse(readFileSync(join(FIXTURES, 'unwrap/odd-streams.json'), 'utf8'));
  const streams = frozen.streams.map((stream) => Buffer.from(stream, 'base64'));
  const contents = streams.map((stream) => inflateRawSync(stream));
  const all = Buffer.concat(streams);
  expect(rebuild(Buffer.from(frozen.recipe, 'base64'), contents, all.length)).toEqual(all);
});
