import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CrushError } from '../../../src/base/errors.ts';
import { CONTENT_KINDS } from '../../../src/codecs/content-kind.ts';
import { decodeMixing, encodeMixing } from '../../../src/codecs/mixing/mixing.ts';
import { generator, noise, prose } from '../../support/data.ts';
import { FIXTURES } from '../../support/needs.ts';
import { SAMPLES } from './samples.ts';

const frozen = (name) => readFileSync(join(FIXTURES, 'mixing', `${name}.bin`));

function expectRoundTrip(bytes, kind) {
  const before = Buffer.from(bytes);
  const packed = encodeMixing(bytes, kind);
  expect(bytes.equals(before)).toBe(true);
  expect(packed.length).toBeLessThanOrEqual(bytes.length + 1);
  expect(decodeMixing(packed, bytes.length).equals(bytes)).toBe(true);
  return packed;
}

function errorCode(packed, size) {
  try {
    expect(decodeMixing(packed, size).length).toBe(size);
    return undefined;
  } catch (error) {
    if (!(error instanceof CrushError)) throw error;
    return error.code;
  }
}

describe('round trip', () => {
  it('holds for any mixture of noise, runs and repeats', () => {
    const part = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 60 }), fc.integer({ min: 1, max: 900 }));
    const mixture = fc.array(part, { maxLength: 8 });
    fc.assert(
      fc.property(mixture, fc.constantFrom(...CONTENT_KINDS), (parts, kind) => {
        expectRoundTrip(Buffer.concat(parts.map(([pattern, length]) => Buffer.alloc(length, pattern))), kind);
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  it.each([0, 1, 2, 4095, 4096, 4097, 32767, 32768])('holds for %i bytes', (size) => {
    expectRoundTrip(prose(size), 'text');
  });

  it.each([0, 1, 32, 255])('makes next to nothing of a run of byte %i', (byte) => {
    expect(expectRoundTrip(Buffer.alloc(200_000, byte), 'text').length).toBeLessThan(160);
  });

  it('holds when the frequencies of the bytes are as uneven as can be', () => {
    const next = generator(1);
    const bytes = Buffer.from(Array.from({ length: 40_000 }, (_, at) => (at < 256 ? at : Math.clz32(next()))));
    expectRoundTrip(bytes, 'binary');
  });

  it.each(CONTENT_KINDS)('stores noise that is called %s', (kind) => {
    expect(expectRoundTrip(noise(20_000), kind)[0]).toBe(0);
  });
});

describe('size', () => {
  it.each(['text', 'binary', 'x86', 'arm64'])('of %s is below that of brotli', (name) => {
    const { bytes, kind } = SAMPLES[name];
    expect(encodeMixing(bytes, kind).length).toBeLessThan(brotliCompressSync(bytes).length);
  });

  it('grows little for a second copy with a few changes', () => {
    const first = prose(50_000);
    const second = Buffer.from(first);
    for (let at = 0; at < second.length; at += 2500) second[at] = 0x23;
    const both = expectRoundTrip(Buffer.concat([first, second]), 'text');
    expect(both.length - encodeMixing(first, 'text').length).toBeLessThan(200);
  });
});

describe.each(Object.entries(SAMPLES))('the frozen sample %s', (name, { bytes, kind, model }) => {
  it('still decodes', () => {
    expect(frozen(name)[0] & 15).toBe(model);
    expect(decodeMixing(frozen(name), bytes.length).equals(bytes)).toBe(true);
  });

  it('is what the encoder writes, whatever it coded before', () => {
    expect(encodeMixing(bytes, kind).equals(frozen(name))).toBe(true);
  });
});

describe('damage', () => {
  it.each(['text-small', 'binary', 'x86', 'arm64'])('in %s gives an error or bytes of the right size', (name) => {
    const next = generator(5);
    const codes = Array.from({ length: 20 }, () => {
      const packed = frozen(name);
      packed[next() % packed.length] ^= 1 << (next() % 8);
      return errorCode(packed, SAMPLES[name].bytes.length);
    });
    expect(codes).toContain('DAMAGED');
  });

  it('is noticed when bytes are missing or added', () => {
    const packed = frozen('text');
    const size = SAMPLES.text.bytes.length;
    for (const length of [0, 1, 100, 129, 130, 1000])
      expect(errorCode(packed.subarray(0, length), size)).toBe('DAMAGED');
    expect(errorCode(Buffer.concat([packed, Buffer.alloc(3)]), size)).toBe('DAMAGED');
    expect(errorCode(frozen('stored'), 99)).toBe('DAMAGED');
  });

  it.each([0, 0x0f, 0xff])('that fills the frequencies with %i still leaves a tree', (fill) => {
    expect(errorCode(frozen('text').fill(fill, 1, 129), SAMPLES.text.bytes.length)).toBe('DAMAGED');
  });

  it('in the header or the size is named', () => {
    expect(errorCode(Buffer.of(0x05, 0), 100)).toBe('NEWER_FORMAT');
    expect(errorCode(Buffer.of(0xf1, 0), 100)).toBe('DAMAGED');
    expect(errorCode(Buffer.of(0x01, 0), 2 ** 40)).toBe('LIMIT');
  });
});
