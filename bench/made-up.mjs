// Seeded inputs of any size, for measuring how time and memory grow.
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const CHUNK_BYTES = 2 ** 23;
const FILES_PER_FOLDER = 500;

/** A source of log-like text: it compresses well, yet no line comes twice, so nothing is a duplicate. */
function logText() {
  let state = 1;
  const random = (range) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * range);
  };
  const word = () => String.fromCharCode(...Array.from({ length: 2 + random(8) }, () => 97 + random(26)));
  const words = Array.from({ length: 400 }, word);
  const message = () => Array.from({ length: 8 + random(24) }, () => words[random(words.length)]).join(' ');
  const messages = Array.from({ length: 100 }, () => Buffer.from(` ${message()}\n`));
  let clock = 1e12;
  return (length) => {
    const text = Buffer.allocUnsafe(length);
    for (let at = 0; at < length; ) {
      clock += 1 + random(1000);
      at += text.latin1Write(String(clock), at, Math.min(16, length - at));
      at += messages[random(messages.length)].copy(text, at);
    }
    return text;
  };
}

export function makeSmallFiles(folder, count, alike) {
  const text = logText();
  const common = text(600);
  for (let n = 0; n < count; n++) {
    const parent = join(folder, `folder-${Math.floor(n / FILES_PER_FOLDER)}`);
    if (n % FILES_PER_FOLDER === 0) mkdirSync(parent, { recursive: true });
    // Alike but not identical, which is the hard case for ordering by similarity.
    writeFileSync(join(parent, `file-${n}.log`), alike ? `${common}${n}\n` : text(200 + ((n * 37) % 800)));
  }
}

export function makeLargeFile(folder, size) {
  const text = logText();
  mkdirSync(folder, { recursive: true });
  for (let left = size; left > 0; left -= CHUNK_BYTES) {
    appendFileSync(join(folder, 'large.log'), text(Math.min(left, CHUNK_BYTES)));
  }
}
