import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { afterAll, describe, expect, it } from 'vitest';
import { estimateUnwrappedSize, mayUnwrap } from '../../../src/solid/unwrap/estimate.ts';
import { rewrap } from '../../../src/solid/unwrap/rewrap.ts';
import { unwrap } from '../../../src/solid/unwrap/unwrap.ts';
import { generator, noise, prose } from '../../support/data.ts';
import { lacksDebian, lacksShared, SHARED } from '../../support/needs.ts';
import { pdf, png } from './containers.ts';

const STRONG = { maxBytes: 1 << 26, strongCodec: true };
const WEAK = { ...STRONG, strongCodec: false };
const [A, B, C] = [prose(6000, 1), prose(2500, 2), prose(900, 3)];

/** The content pieces, and the size of the others. */
function open(file, limits = STRONG) {
  const { transform, pieces } = unwrap(file, limits);
  const all = pieces.map((piece) => piece.bytes);
  expect(mayUnwrap(file.subarray(0, 1024))).toBe(true);
  expect(rewrap(transform, all, file.length).equals(file)).toBe(true);
  const contents = pieces.filter((piece) => piece.role === 'content').map((piece) => piece.bytes);
  return { contents: contents.map(String), overhead: Buffer.concat(all).length - Buffer.concat(contents).length };
}

const texts = (...contents) => contents.map(String);
const zipOf = (members) => Buffer.from(zipSync(members, { mtime: new Date(2020, 1, 1) }));

describe('gzip', () => {
  it('opens each member, and keeps what follows them', () => {
    const file = Buffer.concat([gzipSync(A), gzipSync(''), gzipSync(B, { level: 1 }), Buffer.alloc(9)]);
    expect(open(file).contents).toEqual(texts(A, B));
  });

  it('keeps every optional field of the header', () => {
    const plain = gzipSync(A);
    const header = Buffer.from(plain.subarray(0, 10)).fill(30, 3, 4);
    const file = Buffer.concat([header, Buffer.from('\x04\0ab\0\0name\0comment\0xy'), plain.subarray(10)]);
    expect(open(file).contents).toEqual(texts(A));
  });

  it('leaves a member with a wrong checksum as it is', () => {
    const bad = gzipSync(C);
    bad[bad.length - 5] ^= 1;
    expect(open(Buffer.concat([bad, gzipSync(A)])).contents).toEqual(texts(A));
  });

  it.skipIf(lacksDebian('gzip'))('needs nothing but the content for `gzip -9n`', () => {
    expect(open(execFileSync('gzip', ['-9n'], { input: A }))).toEqual({ contents: texts(A), overhead: 0 });
  });

  const levels = [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const text = prose(36_000, 4);
  it.each(levels)('predicts node:zlib at level %i', (level) => {
    expect(open(gzipSync(text, { level })).overhead).toBeLessThan(60);
  });

  for (const program of ['gzip', 'libdeflate-gzip']) {
    it.skipIf(lacksDebian(program)).each(levels)(`predicts ${program} -%i`, (level) => {
      expect(open(execFileSync(program, [`-${level}`, '-c'], { input: text })).overhead).toBeLessThan(100);
    });
  }
});

describe('ZIP', () => {
  const folder = mkdtempSync(join(tmpdir(), 'crush-unwrap-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries({ a: A, b: B, c: C, empty: '' }))
    writeFileSync(join(folder, name), content);

  it.skipIf(lacksDebian('zip', '7zz', 'bsdtar')).each([
    ['zip -q', 400],
    ['zip -q9X', 200],
    ['zip -q0X', 150],
    ['zip -qX -fd', 250],
    ['zip -qX -fz', 600],
    ['7zz a', 800],
    ['bsdtar -acf', 450],
  ])('opens what `%s` writes', (command, overhead) => {
    const [program, ...options] = command.split(' ');
    const archive = join(folder, `${command.replaceAll(' ', '')}.zip`);
    execFileSync(program, [...options, archive, 'a', 'b', 'c', 'empty'], { cwd: folder });
    const opened = open(readFileSync(archive));
    expect(opened.contents).toEqual(texts(A, B, C));
    expect(opened.overhead).toBeLessThan(overhead);
  });

  it.skipIf(lacksDebian('zip'))('leaves an encrypted archive alone', () => {
    execFileSync('zip', ['-q', '-P', 'secret', 'locked.zip', 'a', 'b'], { cwd: folder });
    expect(unwrap(readFileSync(join(folder, 'locked.zip')), STRONG)).toBeUndefined();
  });

  it('keeps a directory that is in another order than the members', () => {
    const file = zipOf({ a: A, b: B });
    const second = file.length - 22 - 47;
    const records = [file.subarray(second, -22), file.subarray(second - 47, second)];
    const swapped = Buffer.concat([file.subarray(0, second - 47), ...records, file.subarray(-22)]);
    expect(open(swapped).contents).toEqual(texts(A, B));
  });

  it('keeps bytes before and after the archive, as in a Java module', () => {
    const file = Buffer.concat([Buffer.from('JM\x01\0'), zipOf({ a: A, b: B }), Buffer.from('more')]);
    expect(open(file).contents).toEqual(texts(A, B));
  });

  it('opens a large member that did not shrink only if it is a container', () => {
    const inner = gzipSync(prose(150_000));
    const { contents } = open(zipOf({ a: A, noise: noise(40_000), inner }));
    expect(contents[1]).not.toBe(String(noise(40_000)));
    expect(contents[2]).toBe(String(inner));
  });

  it.skipIf(lacksShared)('predicts real Word documents', () => {
    const office = join(SHARED, 'office');
    const names = readdirSync(office).filter((name, index) => name.endsWith('.docx') && index % 7 === 0);
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const { contents, overhead } = open(readFileSync(join(office, name)), WEAK);
      expect(contents.some((content) => content.includes('<Types'))).toBe(true);
      expect(overhead, name).toBeLessThan(contents.length * 100);
    }
  });
});

describe('PNG', () => {
  it.each([[[]], [[500, 500, 500]], [[0, 1, 700, 700, 3]], [[9999, 0]]])('joins IDAT chunks cut at %j', (cuts) => {
    expect(open(Buffer.concat([png(A, cuts), Buffer.from('after')])).contents).toEqual(texts(A));
  });

  it('leaves a photograph alone', () => {
    const file = png(noise(100_000).map((byte) => byte & 31));
    expect(unwrap(file, STRONG)).toBeUndefined();
    expect(estimateUnwrappedSize(file)).toBe(file.length);
  });

  it('opens a larger picture only for a strong codec', () => {
    const file = png(prose(20_000));
    expect(open(file).contents).toHaveLength(1);
    expect(unwrap(file, WEAK)).toBeUndefined();
  });
});

it('opens the sound streams of a PDF', () => {
  const file = pdf(deflateSync(A), Buffer.from('BT ET'), deflateSync(C).subarray(0, -1), deflateSync(B));
  expect(open(file).contents).toEqual(texts(A, B));
});

describe('any container', () => {
  const makers = {
    gzip: (parts, level) => Buffer.concat(parts.map((part) => gzipSync(part, { level }))),
    zip: (parts, level) => zipOf(Object.fromEntries(parts.map((part, index) => [`é${index}`, [part, { level }]]))),
    png: (parts, level) => png(parts[0], [300, 300], deflateSync(parts[0], { level })),
    pdf: (parts, level) => pdf(...parts.map((part) => deflateSync(part, { level }))),
  };

  describe.each(Object.entries(makers))('%s', (_name, make) => {
    it('comes back', () => {
      const part = fc.tuple(fc.integer({ min: 200, max: 5000 }), fc.nat()).map(([size, seed]) => prose(size, seed));
      const property = fc.property(fc.array(part, { minLength: 1, maxLength: 3 }), fc.nat(9), (parts, level) => {
        expect(open(make(parts, level)).contents[0]).toBe(String(parts[0]));
      });
      fc.assert(property, { seed: 3, numRuns: 10 });
    });

    it('is opened or left alone when damaged, but never throws', () => {
      const file = make([C, prose(300)], 6);
      const next = generator(7);
      for (let round = 0; round < 100; round++) {
        const bad = Buffer.from(round % 5 ? file : file.subarray(0, next() % file.length));
        const near = next() % 130;
        bad[round % 2 ? near : bad.length - 1 - near] = round % 3 ? next() : 255;
        expect(estimateUnwrappedSize(bad)).toBeGreaterThanOrEqual(bad.length);
        if (unwrap(bad, STRONG)) open(bad);
      }
    });

    it('stays within maxBytes', () => {
      const file = make([A], 6);
      expect(unwrap(file, { ...STRONG, maxBytes: A.length - 1 })).toBeUndefined();
      expect(open(file, { ...STRONG, maxBytes: A.length + 200 }).contents).toEqual(texts(A));
    });

    it('is left alone if it expands too much', () => {
      expect(unwrap(make([Buffer.alloc(1 << 20)], 6), STRONG)).toBeUndefined();
    });

    it('has its size estimated', () => {
      const ratio = estimateUnwrappedSize(make([A], 6)) / A.length;
      expect(ratio).toBeGreaterThanOrEqual(1);
      expect(ratio).toBeLessThan(1.6);
    });
  });

  it('is left alone if it holds noise', () => {
    expect(unwrap(gzipSync(noise(100_000)), STRONG)).toBeUndefined();
  });
});

it('refuses what is no container', () => {
  for (const file of [Buffer.alloc(0), Buffer.from('PK\x03\x04'), A, noise(5000)]) {
    expect(mayUnwrap(file)).toBe(false);
    expect(unwrap(file, STRONG)).toBeUndefined();
    expect(estimateUnwrappedSize(file)).toBe(file.length);
  }
});
