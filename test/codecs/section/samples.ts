import { generator, prose } from '../../support/data.ts';

/** Like x86 code: a few instructions, then a call to one of a few functions by its distance. */
export function machineCode(length, seed = 1) {
  const next = generator(seed);
  const bytes = Buffer.alloc(length, 0x90);
  for (let at = 0; at + 12 <= length; at += 8 + (next() % 4)) {
    bytes.set([0x48, 0x89, 0xc0 + (next() % 4), 0xe8], at);
    bytes.writeInt32LE((next() % 16) * 4000 - (at + 8), at + 4);
  }
  return bytes;
}

/** Rising numbers, one a line. */
export function numberTable(length, seed = 1) {
  const next = generator(seed);
  let text = '';
  for (let value = 100_000; text.length < length; value += 1 + (next() % 3)) text += `${value}\n`;
  return Buffer.from(text.slice(0, length));
}

/** Copies of one text, each with a few bytes changed. */
export function versions(length, count, seed = 1) {
  const next = generator(seed);
  const text = prose(length, seed);
  const edited = () => {
    for (let edits = 0; edits < 3; edits++) text[next() % length] = next();
    return Buffer.from(text);
  };
  return Buffer.concat(Array.from({ length: count }, edited));
}
