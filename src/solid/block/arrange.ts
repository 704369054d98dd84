import { KiB } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import { CONTENT_KINDS, type ContentKind } from '../../codecs/content-kind.ts';
import { classify } from '../classify.ts';
import { nameOrder, similarityOrder } from '../order.ts';
import type { Tuning } from '../settings.ts';
import { sketch } from '../sketch.ts';
import type { Content } from './content-store.ts';

export interface Shelf {
  kind: ContentKind;
  contents: Content[];
}

const MOST_FEATURES = 512;
/** Less than this does not repay a section of its own. */
const SMALL_SHELF = 32 * KiB;

/** Groups contents by kind, and orders each group. */
export function arrange(contents: Content[], tuning: Tuning): Shelf[] {
  const kinds = contents.map(kindOf);
  const shelves = CONTENT_KINDS.map((kind): Shelf => {
    const ofKind = contents.filter((_, at) => kinds[at] === kind);
    const own = ofKind.filter(({ role }) => role === 'content');
    const shells = ofKind.filter(({ role }) => role !== 'content');
    return { kind, contents: [...order(own, tuning), ...shells] };
  });
  return mergeSmall(shelves.filter((shelf) => shelf.contents.length > 0));
}

function kindOf({ role, bytes }: Content): ContentKind {
  return role === 'content' ? classify(bytes) : role === 'shell' ? 'binary' : 'incompressible';
}

function order(contents: Content[], tuning: Tuning): Content[] {
  if (tuning.order === 'path' || contents.length < 3) return contents;
  const positions =
    tuning.order === 'name'
      ? nameOrder(contents.map(({ path }) => path))
      : similarityOrder(
          contents.map(({ bytes }) => sketch(bytes, tuning.featureBits, MOST_FEATURES)),
          tuning,
        );
  return positions.map((at) => contents[at] as Content);
}

function sizeOf({ contents }: Shelf): number {
  return sum(contents, ({ bytes }) => bytes.length);
}

function mergeSmall(shelves: Shelf[]): Shelf[] {
  const host = shelves.filter(({ kind }) => kind !== 'incompressible').sort((a, b) => sizeOf(b) - sizeOf(a))[0];
  if (!host) return shelves;
  const small = shelves.filter(
    (shelf) => shelf !== host && shelf.kind !== 'incompressible' && sizeOf(shelf) < SMALL_SHELF,
  );
  host.contents = [host, ...small].flatMap(({ contents }) => contents);
  return shelves.filter((shelf) => !small.includes(shelf));
}
