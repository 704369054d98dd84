import { damaged } from '../../base/errors.ts';
import { sum } from '../../base/sum.ts';
import { copyPart, packWithSevenZip, runSevenZip } from './command.ts';
import { type Coder, chainFolder, envelope, type Folder, openEnvelope } from './envelope.ts';

/** The bare stream that 7-Zip makes with `method`, spelt as for `-m0=`, after the named branch filter if any. */
export async function encodeRaw(bytes: Uint8Array, method: string, filter = 'off'): Promise<Buffer> {
  return openEnvelope(await packWithSevenZip(bytes, ['-t7z', '-mx9', '-mhc=off', `-mf=${filter}`, `-m0=${method}`]));
}

/** Exactly `size` bytes from a bare stream. `chain` is in the order of decoding. */
export function decodeRaw(packed: Buffer, chain: Coder[], size: number): Promise<Buffer> {
  return decodeFolders(packed, [chainFolder(chain, packed.length, size)]);
}

/** The content of folders whose streams lie one after another in `packed`. */
export async function decodeFolders(packed: Buffer, folders: Folder[]): Promise<Buffer> {
  const size = sum(folders, (folder) => folder.size);
  const { before, after } = envelope(folders);
  const archive = Buffer.concat([before, packed, after]);
  const bytes = Buffer.allocUnsafeSlow(size);
  let length = 0;
  const { ok } = await runSevenZip(['e', '-t7z', '-so', 'in'], {
    size: archive.length,
    read: (target, position) => copyPart(archive, position, target),
    write(part) {
      bytes.set(part, length);
      length += part.length;
    },
  });
  if (!ok || length !== size) throw damaged('compressed data does not decode');
  return bytes;
}
