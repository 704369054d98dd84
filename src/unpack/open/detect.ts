import { basename } from 'node:path';
import { adapterNamed, allAdapters } from '../../../adapters/choose.ts';
import { extensionOf } from '../../../adapters/extensions.ts';
import { CrushError, hasCode } from '../../base/errors.ts';
import type { Input } from '../../base/input.ts';
import { openWithArchiver } from './archiver.ts';
import { HEAD_BYTES, type Opening, type Peeled } from './opening.ts';
import { salvage } from './salvage.ts';
import { openSolidZip, solidZipStart } from './solid-zip.ts';
import { openStreamOf, streamKindOf } from './streams.ts';

/** Finds the format from the content, and peels off layers down to the members. */
export async function detect(input: Input, path: string, opening: Opening): Promise<Peeled> {
  const { archiver, engine } = opening.options;
  const head = await input.read(0, HEAD_BYTES);
  const kind = streamKindOf(head);
  if (kind) return openStreamOf(kind, input, kind === 'cru' ? 'cru' : 'none', opening);
  const start = engine === 'program' ? undefined : solidZipStart(head);
  if (start !== undefined) return openSolidZip({ input, start, deflated: true }, opening);
  const named = archiver === undefined ? undefined : adapterNamed(archiver);
  const adapter =
    named?.program || named?.name === 'brotli' ? named : allAdapters().find(({ recognizes }) => recognizes(head));
  if (adapter) return openWithArchiver(adapter, input, path, opening);
  const found = (await salvage(input, opening)) ?? (await guess(input, head, path, opening));
  if (found) return found;
  const name = path === '-' ? 'the input' : `"${basename(path)}"`;
  throw new CrushError(
    'NOT_AN_ARCHIVE',
    head.length === 0 ? `${name} is empty` : `${name} is not an archive that crush knows, or its start is damaged`,
    {
      hint: 'check that it is the right file; crush --list-archivers names the formats',
    },
  );
}

/** For formats that begin with no mark: brotli, a self-extractor, an archiver of the user's. */
async function guess(input: Input, head: Buffer, path: string, opening: Opening): Promise<Peeled | undefined> {
  const byName = extensionOf(path)?.adapter;
  const hinted = byName && byName.name !== 'cru' && byName.name !== 'none' ? byName : undefined;
  if (head.length === 0) return undefined;
  try {
    const peeled = await openWithArchiver(hinted ?? adapterNamed('brotli'), input, path, opening);
    // Much that is not brotli decodes as if it were, for a while.
    return hinted || peeled.stream ? peeled : undefined;
  } catch (error) {
    if (!hasCode(error, 'DAMAGED', 'TRUNCATED', 'NOT_AN_ARCHIVE')) throw error;
    return undefined;
  }
}
