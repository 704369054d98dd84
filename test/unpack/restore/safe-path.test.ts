import { posix, win32 } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { safePath } from '../../../src/unpack/restore/safe-path.ts';

it.each([
  ['a/b', 'unknown', 'a/b', ''],
  ['./a//./b', 'unknown', 'a/b', ''],
  ['.', 'unknown', '', ''],
  ['..', 'unknown', '', '..'],
  ['.../..a/.b', 'unknown', '.../..a/.b', ''],
  ['/etc/passwd', 'unknown', 'etc/passwd', '/'],
  ['../../a', 'unknown', 'a', '../../'],
  ['C:/../a', 'unknown', 'a', 'C:/../'],
  ['A:D5/X', 'dos', 'D5/X', 'A:'],
  ['a:b', 'unknown', 'a:b', ''],
  ['c:/b', 'unix', 'c:/b', ''],
  ['..\\a\n', 'unknown', '..\\a\n', ''],
])('makes %j from %s safe', (stored, origin, path, dropped) => {
  expect(safePath(stored, origin, false)).toEqual({ path, dropped });
});

it.each(['a/../b', 'a/..', '../a/../../b', 'a\0b'])('refuses %j', (stored) => {
  expect(() => safePath(stored, 'unknown', false)).toThrow(expect.objectContaining({ code: 'UNSAFE_PATH' }));
});

it.each(['lpt1.txt', 'a/NUL', 'con .x', 'ab:stream', 'a\\..\\b', 'dot.', 'a*b'])('refuses %j on Windows', (stored) => {
  expect(() => safePath(stored, 'unix', true)).toThrow(expect.objectContaining({ code: 'UNSAFE_PATH' }));
  expect(safePath(stored, 'unix', false).path).toBe(stored);
});

it('never leads out of the destination', () => {
  const name = fc.array(fc.constantFrom('/', '\\', '.', '..', 'c:', 'a', ' '), { maxLength: 8 });
  fc.assert(
    fc.property(name, fc.boolean(), (pieces, windows) => {
      const { resolve, sep } = windows ? win32 : posix;
      const root = windows ? 'd:\\out' : '/out';
      let path = '';
      try {
        path = safePath(pieces.join(''), 'unknown', windows).path;
      } catch (error) {
        expect(error.code).toBe('UNSAFE_PATH');
      }
      expect(`${resolve(root, path)}${sep}`.startsWith(root + sep)).toBe(true);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
