import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { CrushError } from '../base/errors.ts';
import { openFileInput } from '../base/file-input.ts';
import { type Input, joinInputs } from '../base/input.ts';
import type { OpenArchive } from '../base/member.ts';
import type { Run } from '../base/run.ts';
import { isCru } from '../formats/cru/frame.ts';
import { isCru1 } from '../formats/cru1/detect.ts';
import { readCru1 } from '../formats/cru1/read.ts';
import { streamMemberName } from '../formats/stream-members.ts';
import { openStream } from '../solid/read/open-stream.ts';
import { rebuildBlock } from '../solid/read/rebuild.ts';
import type { RestorePolicy } from './restore/policy.ts';
import { restore } from './restore/restore.ts';
import type { Tally } from './restore/tally.ts';

type UndoRun = Pick<Run, 'signal' | 'warn' | 'tempDir'>;

/** The upper half of code page 437, since `undo.mjs` has no packages. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

/** All that `undo.mjs` does: restores an uncompressed stream of either version, with uncrush's own safeguards. */
export async function undo(
  path: string,
  options: { destination: string; flat: boolean; overwrite: boolean },
  run: UndoRun,
): Promise<Tally> {
  const files = partsOf(path).map(openFileInput);
  try {
    const input = joinInputs(files);
    const head = await input.read(0, 16);
    const policy: RestorePolicy = {
      destination: options.destination,
      sameOwner: process.getuid?.() === 0,
      stream: isCru1(head) ? 'cru1' : 'cru',
      mayReplace({ path: name }) {
        const message = `kept "${name}", which exists`;
        if (!options.overwrite)
          run.warn({ level: 'warning', code: 'exists', message, hint: 'pass --overwrite to replace it' });
        return options.overwrite;
      },
      place: (entry) =>
        !options.flat
          ? entry
          : entry.type === 'folder'
            ? undefined
            : { ...entry, path: entry.path.replace(/.*\//s, '') },
    };
    return await restore(
      (await open(input, head, run)).members(() => true),
      policy,
      run,
    );
  } finally {
    for (const file of files) file.close();
  }
}

/** An archiver with 32-bit sizes holds a long stream in several members. */
function partsOf(path: string): string[] {
  const parts = [path];
  const next = (): string => streamMemberName(path.replace(/\.cru$/i, ''), '', parts.length);
  while (existsSync(next())) parts.push(next());
  return parts;
}

async function open(input: Input, head: Buffer, run: UndoRun): Promise<OpenArchive> {
  const section = async (codec: number, packed: Buffer): Promise<Buffer> => {
    if (codec === 0) return packed;
    throw new CrushError('UNSUPPORTED', 'this stream is compressed', { hint: 'open it with uncrush' });
  };
  if (isCru(head)) {
    const decoding = {
      ahead: 0,
      section,
      block: (request: Parameters<typeof rebuildBlock>[0]) => rebuildBlock(request, section),
    };
    return openStream({ input, start: 0, deflated: false }, { ...run, decoding, listing: false });
  }
  const decodeName = (bytes: Buffer): string =>
    isUtf8(bytes)
      ? bytes.toString()
      : Array.from(bytes, (byte) => CP437[byte - 128] ?? String.fromCharCode(byte)).join('');
  const archive = isCru1(head) ? await readCru1(input, { decodeName, warn: run.warn }) : undefined;
  if (archive && !archive.isIndex) return archive;
  throw new CrushError('NOT_AN_ARCHIVE', 'this is not a CRUSH stream', {
    hint: 'unpack the archive first, and name the .cru file in it',
  });
}
