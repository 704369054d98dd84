import { crc32 } from '../../base/crc32.ts';
import { asBuffer, defineTask } from '../../base/task.ts';
import { encodeLzma2 } from '../seven-zip/lzma2.ts';
import { settingsFor } from './lzma2-piece.ts';
import type { Piece } from './pieces.ts';

export interface XzBlock {
  stream: Uint8Array;
  dictionaryBits: number;
  /** Whether the x86 branch filter came first. */
  isFiltered: boolean;
  size: number;
  crc: number;
}

export default defineTask<Piece, XzBlock>('xz-block', async ({ bytes, effort }) => {
  const settings = await settingsFor(asBuffer(bytes), effort, true);
  return {
    stream: await encodeLzma2(bytes, settings),
    dictionaryBits: settings.dictionaryBits,
    isFiltered: settings.filter !== undefined,
    size: bytes.length,
    crc: crc32(bytes),
  };
});
