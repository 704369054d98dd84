import { ADAPTERS } from '../../../../adapters/table.ts';
import { isDamage } from '../../../base/errors.ts';
import { failureWarning } from '../../../base/events.ts';
import type { Input } from '../../../base/input.ts';
import type { Member } from '../../../base/member.ts';
import { HEAD_BYTES, type Opening } from '../opening.ts';
import { streamKindOf } from '../streams.ts';
import { arrangeVolumes } from './arrange.ts';
import { joinStretches } from './join.ts';

export interface VolumeSet {
  input: Input;
  volumeSize: number | undefined;
  /** Call it on any sign of damage: the first time, it says what is probably wrong with the volumes. */
  explain(): void;
  /** The same members, with `explain` called when reading them fails. */
  watch(members: AsyncIterable<Member>): AsyncIterable<Member>;
}

/** Joins the volumes, and names those that are amiss. */
export async function openVolumeSet(whole: string, opening: Opening): Promise<VolumeSet> {
  const { stretches, sound, volumeSize, faults, suspicion } = await arrangeVolumes(whole);
  for (const fault of faults) opening.run.warn(failureWarning(fault));
  const all = joinStretches(stretches);
  const start = joinStretches(stretches.slice(0, sound));
  opening.onClose(all.close);
  opening.onClose(start.close);
  const readsOn = sound === stretches.length || !stretches[0]?.path || hasChecksums(await all.read(0, HEAD_BYTES));
  let untold = faults.length > 0 ? undefined : suspicion;
  const explain = (): void => {
    const told = untold;
    untold = undefined;
    if (told) opening.run.warn(failureWarning(told));
  };
  return { input: readsOn ? all : start, volumeSize, explain, watch: (members) => explained(members, explain) };
}

/** Without them the filler in a gap would pass for a file's content, so reading must end there. */
function hasChecksums(head: Buffer): boolean {
  const kind = streamKindOf(head);
  return kind ? kind === 'cru' : ADAPTERS.some(({ holds, recognizes }) => holds === 'members' && recognizes(head));
}

async function* explained(members: AsyncIterable<Member>, explain: () => void): AsyncGenerator<Member> {
  async function* watched<T>(items: () => AsyncIterable<T> | Iterable<T>): AsyncGenerator<T> {
    try {
      yield* items();
    } catch (error) {
      if (isDamage(error)) explain();
      throw error;
    }
  }
  for await (const member of watched(() => members)) yield { ...member, content: () => watched(member.content) };
}
