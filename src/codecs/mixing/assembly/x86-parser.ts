// Follows x86-64 code closely enough to tell which field of an instruction comes next. On other bytes it is merely
// wrong, and it falls back into step within a few instructions.
import { hash } from './past';

const OPCODE: u32 = 0;
const ESCAPED: u32 = 1;
const TWICE_ESCAPED: u32 = 2;
const MODRM: u32 = 3;
const SIB: u32 = 4;
const DISPLACEMENT: u32 = 5;
const IMMEDIATE: u32 = 6;

let field = OPCODE;
/** Bytes left in the displacement or the immediate. */
let left: u32 = 0;
let immediateBytes: u32 = 0;
let prefix: u32 = 0;
/** 256 and up: after 0F. */
export let opcode: u32 = 0;
export let modrm: u32 = 0;
/** A hash of the instruction so far. */
export let instruction: u32 = 0;
/** A byte for each of the last four opcodes, the latest lowest. */
export let opcodes: u32 = 0;
/** Prefix, opcode and ModRM of the last two instructions. */
export let lastForm: u32 = 0;
export let formBeforeLast: u32 = 0;

/** 0 to 31. */
export function fieldState(): u32 {
  return field * 4 + (left & 3);
}

/** The instruction so far, without its displacement and immediate. */
export function form(): u32 {
  return (prefix << 17) | (opcode << 8) | modrm;
}

export function updateX86(byte: u32): void {
  instruction = hash(instruction, byte);
  if (field === OPCODE) readOpcode(byte);
  else if (field === ESCAPED) readEscaped(byte);
  else if (field === TWICE_ESCAPED) field = MODRM;
  else if (field === MODRM) readModrm(byte);
  else if (field === SIB) expectDisplacement(byte);
  else if (--left > 0) return;
  else if (field === DISPLACEMENT) expectImmediate();
  else endInstruction();
}

function readOpcode(byte: u32): void {
  const isPrefix = byte >> 4 === 4 || byte >> 2 === 0x19 || byte === 0xf0 || byte >> 1 === 0x79 || byte === 0x2e;
  if (isPrefix) prefix = byte;
  else if (byte === 0x0f) field = ESCAPED;
  else {
    opcode = byte;
    immediateBytes = immediateSize(byte);
    if (hasModrm(byte)) field = MODRM;
    else expectImmediate();
  }
}

function hasModrm(byte: u32): bool {
  if (byte < 0x40) return (byte & 4) === 0;
  if (byte < 0x80) return byte === 0x63 || byte === 0x69 || byte === 0x6b;
  if (byte < 0xc0) return byte < 0x90;
  return (
    (byte & 0xfe) === 0xc0 ||
    (byte & 0xfe) === 0xc6 ||
    (byte >> 4 === 13 && byte >> 2 !== 0x35) ||
    (byte & 0xf6) === 0xf6
  );
}

function immediateSize(byte: u32): u32 {
  const full: u32 = prefix === 0x66 ? 2 : 4;
  if (byte < 0x40) return (byte & 7) === 4 ? 1 : (byte & 7) === 5 ? full : 0;
  if (byte >> 3 === 0x17) return (prefix & 0xf8) === 0x48 ? 8 : full;
  if (byte >> 1 === 0x34 || byte === 0x81 || byte === 0xa9 || byte === 0xc7) return full;
  if (byte >> 1 === 0x74) return 4;
  if (byte >> 4 === 7 || byte >> 3 === 0x16 || byte >> 1 === 0x35 || byte >> 1 === 0x60) return 1;
  return u32(byte === 0x80 || byte === 0x83 || byte === 0xa8 || byte === 0xc6 || byte === 0xeb);
}

function readEscaped(byte: u32): void {
  opcode = 256 + byte;
  const isJump = byte >> 4 === 8;
  immediateBytes = isJump ? 4 : u32(byte === 0x3a || byte >> 2 === 0x1c || byte === 0xba || byte === 0xc6);
  if (byte === 0x38 || byte === 0x3a) field = TWICE_ESCAPED;
  else if (isJump || byte >> 3 === 0x19 || byte === 0x05 || byte === 0x0b || byte === 0xa2) expectImmediate();
  else field = MODRM;
}

function readModrm(byte: u32): void {
  modrm = byte;
  const isTest = opcode >> 1 === 0x7b && (byte & 0x38) === 0;
  if (isTest) immediateBytes = opcode & 1 ? 4 : 1;
  if (byte < 0xc0 && (byte & 7) === 4) field = SIB;
  else expectDisplacement(byte);
}

/** The low three bits of `last`, the ModRM or SIB byte, name the base register. */
function expectDisplacement(last: u32): void {
  const mode = modrm >> 6;
  left = mode === 1 ? 1 : mode === 2 || (mode === 0 && (last & 7) === 5) ? 4 : 0;
  if (left) field = DISPLACEMENT;
  else expectImmediate();
}

function expectImmediate(): void {
  left = immediateBytes;
  if (left) field = IMMEDIATE;
  else endInstruction();
}

function endInstruction(): void {
  formBeforeLast = lastForm;
  lastForm = form();
  opcodes = (opcodes << 8) | (opcode & 255);
  field = OPCODE;
  prefix = 0;
  opcode = 0;
  modrm = 0;
  instruction = 0;
}
