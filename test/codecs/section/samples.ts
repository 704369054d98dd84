import { generator, noise, prose } from '../../support/data.ts';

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

/** Holds calls of every architecture that has a filter. */
const CALLS = Buffer.concat([
  machineCode(400),
  ...['01000094', '01f001f8', '010000eb', 'ef008000'].map((call) => Buffer.alloc(200, call, 'hex')),
  noise(300),
]);

/** What each file `<name>.section` in test/fixtures/codecs holds. */
export const FROZEN = {
  brotli: { codec: 1, original: prose(2000) },
  zstd: { codec: 2, original: prose(2000) },
  lzma2: { codec: 3, original: prose(2000) },
  ...Object.fromEntries(
    ['BCJ', 'ARM64', 'ARMT', 'ARM', 'RISCV'].map((filter) => [`lzma2-${filter}`, { codec: 3, original: CALLS }]),
  ),
  bcj2: { codec: 8, original: machineCode(2000) },
  ppmd: { codec: 4, original: prose(2000) },
  split: { codec: 6, original: Buffer.concat([prose(2048), numberTable(1024), prose(500, 2)]) },
  repeats: { codec: 7, original: Buffer.concat([versions(1500, 4), Buffer.alloc(900, 'a long run, ')]) },
};
