/** A seeded generator of 32-bit numbers. */
export function generator(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

export function noise(length, seed = 1) {
  const next = generator(seed);
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; at++) bytes[at] = next() >>> 11;
  return bytes;
}

/** Made-up words, some far more common than others, so that it compresses like text. */
export function prose(length, seed = 1) {
  const next = generator(seed);
  const letter = () => 'eeetttaaooiinnsshrdlucmfwypvbgk'[next() % 31];
  const words = Array.from({ length: 600 }, () => Array.from({ length: 2 + (next() % 8) }, letter).join(''));
  let text = '';
  while (text.length < length) text += words[next() % (1 + (next() % 600))] + (next() % 12 ? ' ' : '.\n');
  return Buffer.from(text.slice(0, length));
}
