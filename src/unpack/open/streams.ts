import { decodeLegacy } from '../../base/code-pages.ts';
import { CrushError, isDamage } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import { type Input, isPipe } from '../../base/input.ts';
import type { Chunks, Member } from '../../base/member.ts';
import { isCru } from '../../formats/cru/frame.ts';
import type { Frame, StreamPlace } from '../../formats/cru/read-frames.ts';
import { isCru1 } from '../../formats/cru1/detect.ts';
import { isTar } from '../../formats/tar/detect.ts';
import { drain, followedBy, type Opening, type Peeled } from './opening.ts';

export type StreamKind = NonNullable<Peeled['stream']>;

/** Enough to tell any stream by. */
export const STREAM_HEAD_BYTES = 1024;

export function streamKindOf(head: Buffer): StreamKind | undefined {
  if (isCru(head)) return 'cru';
  if (isCru1(head)) return 'cru1';
  return isTar(head) ? 'tar' : undefined;
}

export async function openStreamOf(
  kind: StreamKind,
  input: Input,
  archiver: string,
  opening: Opening,
): Promise<Peeled> {
  const { options, run } = opening;
  if (kind === 'cru') {
    const checked = isPipe(input) ? opening.pipe(upToDamage(input.rest(), opening)) : input;
    return openCru({ input: checked, start: 0, deflated: false }, archiver, opening);
  }
  if (kind === 'tar') {
    const { readTar } = await import('../../formats/tar/read.ts');
    return { ...readTar(input, { ignoreZeros: options.ignoreZeros, warn: run.warn }), archiver, stream: kind };
  }
  const { readCru1 } = await import('../../formats/cru1/read.ts');
  const decodeName = (bytes: Buffer): string => decodeLegacy(bytes, options.encoding);
  const archive = await readCru1(await opening.seekable(input), { decodeName, warn: run.warn });
  if (archive.isIndex && !opening.listing) throw indexOnly();
  return { ...archive, archiver, stream: kind };
}

export function indexOnly(): CrushError {
  return new CrushError(
    'NOT_FOUND',
    'this is an index, which lists files but does not hold them, and its archive is not beside it',
    {
      hint: 'name the archive, or list the index with -v',
    },
  );
}

export async function openCru(
  place: StreamPlace,
  archiver: string,
  opening: Opening,
  watch?: (frame: Frame) => void,
): Promise<Peeled> {
  const [{ openStream }, { pooledDecoding }] = await Promise.all([
    import('../../solid/read/open-stream.ts'),
    import('../../solid/read/pooled.ts'),
  ]);
  const { run, listing } = opening;
  const onFrame = (frame: Frame): void => {
    watch?.(frame);
    opening.options.onFrame?.(frame);
  };
  const stream = await openStream(place, { ...run, decoding: pooledDecoding(run.pool), listing, onFrame });
  const { input } = place;
  const frames: Peeled['frames'] = isPipe(input) ? undefined : place.deflated ? 'deflated' : 'bare';
  const peeled = Object.assign(stream, { archiver, stream: 'cru' as const, frames });
  if (!isPipe(input) || listing) return peeled;
  // The layers around the stream check their sums at their end, and whoever writes the pipe must get to finish.
  return followedBy(peeled, async function* (): AsyncGenerator<Member> {
    await drain(input.rest());
    yield* [];
  });
}

/** The stream has checksums of its own, so all that came before a fault in an outer layer can be used. */
async function* upToDamage(chunks: Chunks, { run }: Opening): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    if (!isDamage(error)) throw error;
    run.warn(failureWarning(error));
  }
}
