import { asBuffer, defineTask } from '../../src/base/task.ts';
import { bcj2Folder, splitBcj2, TARGET_CONTEXTS } from '../../src/codecs/seven-zip/bcj2.ts';
import { chainFolder, type Folder } from '../../src/codecs/seven-zip/envelope.ts';
import { encodeLzma2, lzma2Coder } from '../../src/codecs/seven-zip/lzma2.ts';
import { settingsFor } from '../../src/codecs/streams/lzma2-piece.ts';
import type { Piece } from '../../src/codecs/streams/pieces.ts';

export interface PackedFolder {
  folder: Folder;
  bytes: Uint8Array;
}

/** Compresses a piece as a folder. Without `mayFilter` that is one LZMA2 stream, which can be joined to others. */
export default defineTask<Piece & { mayFilter: boolean }, PackedFolder>('7z-folder', async (piece) => {
  const content = asBuffer(piece.bytes);
  const { filter, ...settings } = await settingsFor(content, piece.effort, piece.mayFilter);
  const coder = lzma2Coder(settings.dictionaryBits);
  if (!filter) {
    const bytes = await encodeLzma2(content, settings);
    return { folder: chainFolder([coder], bytes.length, content.length), bytes };
  }
  const plain = await splitBcj2(content);
  const forTargets = { ...settings, contexts: TARGET_CONTEXTS };
  const packed = {
    code: await encodeLzma2(plain.code, settings),
    calls: await encodeLzma2(plain.calls, forTargets),
    jumps: await encodeLzma2(plain.jumps, forTargets),
    choices: plain.choices,
  };
  return bcj2Folder(plain, packed, coder, content.length);
});
