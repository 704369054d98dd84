import type { Entry } from '../base/entry.ts';
import { CrushError, isDamage } from '../base/errors.ts';
import { failureWarning } from '../base/events.ts';
import type { Member, OpenArchive } from '../base/member.ts';
import type { Run } from '../base/run.ts';
import type { MemberChoice } from '../select/members.ts';
import type { ChooseOptions } from './options.ts';

const EVERYTHING: MemberChoice = { wanted: () => true, unmatched: () => [], learn: undefined };

/** The pattern matcher loads only when there is something to match. */
export async function choiceOf(options: ChooseOptions, run: Run): Promise<MemberChoice> {
  if (!options.choices?.length) return EVERYTHING;
  return (await import('../select/members.ts')).chooseMembers(options, run);
}

/** All members, up to any damage past which nothing can be read; that becomes a warning of level `error`. */
export async function* readableMembers(
  archive: OpenArchive,
  wanted: (entry: Entry) => boolean,
  run: Run,
): AsyncGenerator<Member> {
  try {
    yield* archive.members(wanted);
  } catch (error) {
    if (!isDamage(error)) throw error;
    run.warn(failureWarning(error));
  }
}

/** A pathspec that matched nothing is a warning, and a failure if no other matched either. */
export function reportUnmatched(choice: MemberChoice, anyChosen: boolean, run: Run): void {
  const unmatched = choice.unmatched();
  if (unmatched.length > 0 && !anyChosen) {
    throw new CrushError('NO_FILES', `nothing in the archive matches "${unmatched.join('", "')}"`, {
      hint: "uncrush -v lists it; uncrush's destination must end in /",
    });
  }
  for (const path of unmatched) {
    run.warn({ level: 'warning', code: 'no-match', message: `nothing in the archive matches "${path}"`, path });
  }
}
