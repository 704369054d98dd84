import type { Input } from '../../base/input.ts';
import { breathe } from '../../base/run.ts';
import { FRAME, HEADER_PREFIX } from '../../formats/cru/frame.ts';
import { findHeader } from '../../formats/cru/read-frames.ts';
import type { Opening, Peeled } from './opening.ts';
import { openCru } from './streams.ts';

/** Opens what is left of a `.cru` or a solid ZIP whose start is damaged; undefined if no frame can be found. */
export async function salvage(input: Input, opening: Opening): Promise<Peeled | undefined> {
  if (input.size === undefined) return undefined;
  let first: Awaited<ReturnType<typeof findHeader>>;
  let last: typeof first;
  for (let found = await findHeader(input, 0); found; found = await findHeader(input, found.position + 1)) {
    await breathe(opening.run.signal);
    first ??= found;
    last = found;
  }
  // The first frame found may belong to an archive stored inside; the end frame that comes last cannot.
  const sample = last?.header.kind === FRAME.end ? last : first;
  if (!sample) return undefined;
  const before = await input.read(Math.max(0, sample.position - HEADER_PREFIX.length), HEADER_PREFIX.length);
  const deflated = sample.header.meta.span > 0 && before.equals(HEADER_PREFIX);
  return openCru({ input, start: 0, deflated, tag: sample.header.tag }, deflated ? 'zip' : 'cru', opening);
}
