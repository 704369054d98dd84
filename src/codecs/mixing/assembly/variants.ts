// What differs between the models for text, binary data and machine code.
import { BINARY_CONTEXTS, binaryScene, setBinaryContexts } from './binary-contexts';
import { setArm64Contexts, setX86Contexts, X86_CONTEXTS, x86Scene } from './code-contexts';
import { updateFollowers } from './followers';
import { updateLines } from './lines';
import { updateNesting } from './nesting';
import { updateRecords } from './records';
import { updateRelocation } from './relocation';
import { setTextContexts, TEXT_CONTEXTS, textDetail, textScene } from './text-contexts';
import { updateWords } from './words';
import { updateX86 } from './x86-parser';

const TEXT = 1;
const X86 = 3;
const ARM64 = 4;

let variant = 0;
/** Two summaries of the place, each from 0 to 255, that choose weights. */
export let scene: u32 = 0;
export let detail: u32 = 0;

/** Returns its number of hashed contexts. */
export function chooseVariant(chosen: i32): i32 {
  variant = chosen;
  return variant === TEXT ? TEXT_CONTEXTS : variant === X86 ? X86_CONTEXTS : BINARY_CONTEXTS;
}

/** Called for every byte, once it has been appended. */
export function observe(byte: u32): void {
  updateWords(byte);
  updateFollowers(byte);
  if (variant === TEXT) {
    updateLines(byte);
    updateNesting(byte);
    return;
  }
  updateRecords();
  if (variant !== X86) return;
  updateX86(byte);
  updateRelocation(byte);
}

/** Called only for the bytes that the full model may have to code. */
export function setContexts(): void {
  if (variant === TEXT) {
    setTextContexts();
    scene = textScene();
    detail = textDetail();
  } else if (variant === X86) {
    setX86Contexts();
    scene = x86Scene();
    detail = binaryScene();
  } else {
    setBinaryContexts();
    if (variant === ARM64) setArm64Contexts();
    scene = binaryScene();
    detail = textDetail();
  }
}
