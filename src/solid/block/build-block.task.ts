import type { Stages } from '../../base/pack-result.ts';
import { sum } from '../../base/sum.ts';
import { defineTask } from '../../base/task.ts';
import type { ContentKind } from '../../codecs/content-kind.ts';
import type { Contents } from '../../formats/cru/block.ts';
import { FAR_REPEATS, NO_TRANSFORM } from '../far-repeats/format.ts';
import { removeFarRepeats } from '../far-repeats/remove.ts';
import { type SolidSettings, seesFar } from '../settings.ts';
import { openSource, readSource, type Source, whyUnreadable } from '../source-file.ts';
import { arrange, type Shelf } from './arrange.ts';
import { type Content, ContentStore, type Unwrap } from './content-store.ts';

export interface BlockItem extends Source {
  /** A stretch of a large file; otherwise the whole file is meant. */
  range?: { offset: number; length: number } | undefined;
}

export interface BuiltSection {
  kind: ContentKind;
  transform: number;
  size: number;
  bytes: Uint8Array;
}

export interface BuiltBlock {
  sections: BuiltSection[];
  contents: Omit<Contents, 'sections'>;
  /** For each item, its content's number, or why it could not be read. */
  outcomes: (number | string)[];
  /** The items that were no longer as they were chosen. */
  changed: Set<number>;
  counts: Omit<Stages, 'blocks' | 'streamBytes'>;
}

/** Reads a block's files, and drops, opens, orders and thins them into its sections. */
export default defineTask(
  'build-block',
  async (request: { items: BlockItem[]; settings: SolidSettings }): Promise<BuiltBlock> => {
    const { items, settings } = request;
    const store = new ContentStore(await loadUnwrap(settings), 2 * settings.blockSize);
    const changed = new Set<number>();
    const read = items.map((item, at): Content | string => {
      let file: { bytes: Buffer; changed: boolean };
      try {
        file = item.range ? readStretch(item, item.range) : readSource(item);
      } catch (error) {
        return whyUnreadable(error);
      }
      if (file.changed) changed.add(at);
      return store.add(file.bytes, item.source, item.range ? 0 : undefined);
    });
    const shelves = arrange(
      store.contents.filter(({ wrapped }) => !wrapped),
      settings.tuning,
    );
    const contents = numberContents(
      shelves.flatMap((shelf) => shelf.contents),
      store.contents.filter(({ wrapped }) => wrapped),
    );
    const sections = shelves.map((shelf) => buildSection(shelf, settings));
    const farRepeatBytes = sum(sections, ({ size, bytes }) => size - bytes.length);
    const outcomes = read.map((content) => (typeof content === 'string' ? content : content.number));
    return { sections, contents, outcomes, changed, counts: { ...store.counts, farRepeatBytes } };
  },
);

async function loadUnwrap({ tuning, window }: SolidSettings): Promise<Unwrap | undefined> {
  if (!tuning.unwrap) return undefined;
  const { unwrap } = await import('../unwrap/unwrap.ts');
  return (file, maxBytes) => unwrap(file, { maxBytes, strongCodec: seesFar(window) });
}

function readStretch(source: Source, range: { offset: number; length: number }): { bytes: Buffer; changed: boolean } {
  const file = openSource(source);
  try {
    const bytes = Buffer.allocUnsafeSlow(range.length);
    file.read(bytes, range.offset);
    return { bytes, changed: file.changedSize() !== undefined };
  } finally {
    file.close();
  }
}

function numberContents(plain: Content[], wrapped: Content[]): BuiltBlock['contents'] {
  const all = [...plain, ...wrapped];
  for (const [number, content] of all.entries()) content.number = number;
  return {
    sizes: plain.map(({ bytes }) => bytes.length),
    wrapped: wrapped.map(({ bytes, wrapped: opened }) => ({
      transform: opened!.transform,
      size: bytes.length,
      pieces: opened!.pieces.map(({ number }) => number),
    })),
    crcs: new Map(all.map(({ number, crc }) => [number, crc])),
  };
}

/** No compressor spends effort on these, so only long repeats are looked for, and all of them are taken. */
const INCOMPRESSIBLE_REPEATS = { window: 0, minRepeat: 128, anchorBits: 7 };

function buildSection({ kind, contents }: Shelf, { window, tuning }: SolidSettings): BuiltSection {
  const pieces = contents.map(({ bytes }) => bytes);
  const size = sum(pieces, ({ length }) => length);
  const thinned = removeFarRepeats(pieces, kind === 'incompressible' ? INCOMPRESSIBLE_REPEATS : { window, ...tuning });
  if (thinned) return { kind, transform: FAR_REPEATS, size, bytes: thinned };
  const ownsMemory = pieces.length === 1 && size === pieces[0]!.buffer.byteLength;
  return { kind, transform: NO_TRANSFORM, size, bytes: ownsMemory ? pieces[0]! : Buffer.concat(pieces) };
}
