// Made-up input that reaches every part of the model. The frozen fixtures hold these bytes: add, but do not change.
import { generator, noise, prose } from '../../support/data.ts';

/** Elements, brackets, indentation and columns, with a passage that comes back slightly changed. */
export function markup(records) {
  const next = generator(2);
  const words = prose(3000).toString().split(/\s/);
  const word = () => words[next() % words.length];
  const lines = Array.from({ length: records }, (_, row) =>
    [
      `<item id="${row}"><name>${word()}Name é</name><br/></item>\n`,
      `${'  '.repeat(row % 3)}${word()}('${word()}', [${next() % 100}], { ${word()} });\n`,
      `${row * 7}\t${word()}\t${row % 5}\n`,
    ].at((row >> 3) % 3),
  );
  const passage = prose(1500, 3).toString();
  return Buffer.from(passage + lines.join('') + passage.replaceAll('th', 'TH') + passage);
}

/** Records of 12 bytes, then a run, then noise. */
export function table(records) {
  const bytes = Buffer.alloc(12 * records);
  for (let row = 0; row < records; row++) {
    bytes.writeUInt32LE(row * 24, 12 * row);
    bytes.write(`k${row % 7}`, 12 * row + 6);
  }
  return Buffer.concat([bytes, Buffer.alloc(900, 255), noise(200)]);
}

/** The same routine several times, calling and loading from fixed places, between stretches of every opcode. */
export function x86(copies) {
  const parts = [];
  let length = 0;
  const emit = (bytes) => {
    parts.push(bytes);
    length += bytes.length;
  };
  const aim = (opcode, target) => {
    const bytes = Buffer.from(`${opcode}00000000`, 'hex');
    bytes.writeInt32LE(target - length - bytes.length, bytes.length - 4);
    emit(bytes);
  };
  for (let copy = 0; copy < copies; copy++) {
    emit(noise(copy < 20 ? 120 : 3, copy));
    emit(Buffer.from('554889e54883ec20488b4424080fb60783f80a7405', 'hex'));
    aim('488d3d', 0x9000 + 16 * (copy % 5));
    aim('e8', 0x40 * (copy % 3));
    emit(Buffer.from('c9c3', 'hex'));
  }
  return Buffer.concat(parts);
}

export function arm64(routines) {
  const next = generator(4);
  const bytes = Buffer.alloc(20 * routines);
  for (let at = 0; at < bytes.length; at += 20) {
    const call = 0x94000000 + ((16 * (next() % 4) - (at / 4 + 2)) & 0x3ffffff);
    const routine = [0xa9bf7bfd, 0xaa0003e0 + (next() % 8), call, 0xa8c17bfd, 0xd65f03c0];
    for (const [index, instruction] of routine.entries()) bytes.writeUInt32LE(instruction, at + 4 * index);
  }
  return bytes;
}

/** More than one piece, of which very little is new. */
export function twoPieces() {
  const bytes = Buffer.alloc(65 * 2 ** 20, markup(100));
  for (let at = 0; at < bytes.length; at += 99_991) bytes[at] = at;
  return bytes;
}

/** By the name of the fixture: the bytes, their kind, and the model that codes them. */
export const SAMPLES = {
  'text-small': { bytes: markup(60), kind: 'text', model: 1 },
  text: { bytes: markup(1200), kind: 'text', model: 1 },
  binary: { bytes: table(3000), kind: 'binary', model: 2 },
  x86: { bytes: x86(100), kind: 'executable', model: 3 },
  arm64: { bytes: arm64(300), kind: 'executable', model: 4 },
  stored: { bytes: noise(100), kind: 'incompressible', model: 0 },
};
