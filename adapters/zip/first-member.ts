import { nameFromBytes } from '../../src/base/names.ts';
import { DEFLATED, FLAG, LOCAL_BYTES, localLength, SIGNATURE } from './headers.ts';

/** What the local header at the very start says. `deflated` is false for an encrypted member. */
export function firstMember(head: Buffer): { name: string; deflated: boolean; dataStart: number } | undefined {
  if (head.length < LOCAL_BYTES || head.readUInt32LE(0) !== SIGNATURE.local) return undefined;
  const dataStart = localLength(head);
  if (dataStart > head.length) return undefined;
  return {
    name: nameFromBytes(head.subarray(LOCAL_BYTES, LOCAL_BYTES + head.readUInt16LE(26))),
    deflated: head.readUInt16LE(8) === DEFLATED && !(head.readUInt16LE(6) & FLAG.encrypted),
    dataStart,
  };
}
