// Machine code names its targets by distance, so each call of one function looks different. These filters rewrite
// the distances as positions, in place. Both directions see the same opcodes, so any bytes come back exactly.

export type Machine = 'x86' | 'arm64';

const ARM64_CALL = 0x25;
const ARM64_RETURN = 0xd65f03c0;
/** Compiled code has a return every few hundred bytes; chance gives one in 16 GiB. */
const BYTES_PER_RETURN = 4096;

export function guessMachine(bytes: Buffer): Machine {
  let returns = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) if (bytes.readUInt32LE(at) === ARM64_RETURN) returns++;
  return returns * BYTES_PER_RETURN > bytes.length ? 'arm64' : 'x86';
}

export function toPositions(bytes: Buffer, machine: Machine): void {
  if (machine === 'arm64') shiftArm64Calls(bytes, 1);
  else forEachX86Operand(bytes, writePosition);
}

export function toDistances(bytes: Buffer, machine: Machine): void {
  if (machine === 'arm64') shiftArm64Calls(bytes, -1);
  else forEachX86Operand(bytes, writeDistance);
}

/** The high byte goes first, being the easiest to predict; the last byte keeps bit 24. */
function writePosition(bytes: Buffer, at: number): void {
  const target = bytes.readInt32LE(at) + at;
  bytes.writeUIntBE(target & 0xffffff, at, 3);
  bytes[at + 3] = (target << 7) >> 31;
}

function writeDistance(bytes: Buffer, at: number): void {
  const target = bytes.readUIntBE(at, 3) | (bytes[at + 3]! << 24);
  bytes.writeInt32LE(((target - at) << 7) >> 7, at);
}

/** Visits the operands of calls and of RIP-relative loads, stores and LEAs that reach less than 16 MiB. */
function forEachX86Operand(bytes: Buffer, visit: (bytes: Buffer, at: number) => void): void {
  let previous = 0;
  for (let at = 0; at + 5 <= bytes.length; at++) {
    const byte = bytes[at]!;
    const isRelative = (byte & 0xc7) === 5 && (previous === 0x8d || previous === 0x8b || previous === 0x89);
    previous = byte;
    if (byte !== 0xe8 && !isRelative) continue;
    if (bytes[at + 4] === 0 || bytes[at + 4] === 255) visit(bytes, at + 1);
    at += 4;
  }
}

function shiftArm64Calls(bytes: Buffer, direction: number): void {
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    if (bytes[at + 3]! >> 2 !== ARM64_CALL) continue;
    const target = (bytes.readInt32LE(at) + direction * (at >> 2)) & 0x3ffffff;
    bytes.writeInt32LE((ARM64_CALL << 26) | target, at);
  }
}
