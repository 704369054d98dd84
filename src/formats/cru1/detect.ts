/** Whether it begins as a 1994 stream or its index does. */
export function isCru1(head: Buffer): boolean {
  return head.toString('latin1', 0, 9) === 'CRUSH v1.' && head.subarray(10, 16).includes(0x1a);
}
