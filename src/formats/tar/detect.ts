import { KiB } from '../../base/limits.ts';
import { BLOCK, FIELD, isHeader, isZero, MARK, numberField } from './header.ts';

/** `head` is the first 64 KiB of a file, or all of a shorter one. A v7 header has no magic, only its checksum. */
export function isTar(head: Buffer): boolean {
  return (isHeader(head) && numberField(head, FIELD.size) >= 0) || isEmptyTar(head);
}

/** Whether crush wrote this tar as the solid stream of another archive. */
export function isMarkedTar(head: Buffer): boolean {
  return isHeader(head) && head.toString('latin1', FIELD.mark[0], BLOCK) === MARK;
}

function isEmptyTar(head: Buffer): boolean {
  return head.length >= 2 * BLOCK && head.length <= 10 * KiB && head.length % BLOCK === 0 && isZero(head);
}
