import fc from 'fast-check';
import { expect, it } from 'vitest';
import { wildcardTest } from '../../src/select/patterns.ts';

function matches([first, ...rest], name) {
  if (first === undefined) return name.length === 0;
  if (first === '*') return matches(rest, name) || (name.length > 0 && matches([first, ...rest], name.slice(1)));
  return name.length > 0 && (first === '?' || first === name[0]) && matches(rest, name.slice(1));
}

it('gives no character but * and ? a meaning', () => {
  const character = fc.constantFrom(...'ab.!@+()[]{},|^$"\'- \n#é😀\udcfe');
  const pair = fc.oneof(
    character.map((same) => [same, same]),
    fc.tuple(fc.constantFrom('*', '?'), character),
    fc.tuple(fc.constantFrom('*', '?', 'a'), fc.constantFrom('', 'ab')),
  );
  const property = fc.property(fc.array(pair, { minLength: 1, maxLength: 6 }), (pairs) => {
    const [pattern, name] = [0, 1].map((side) => pairs.map((both) => both[side]).join(''));
    fc.pre(!/^\.{0,2}$/.test(name) && !pattern.endsWith('*.*'));
    expect(wildcardTest(pattern)(name)).toBe(matches([...pattern], [...name]));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
