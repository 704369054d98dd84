import type { Member } from '../src/base/member.ts';

/** From a reader that passes over some things. Extraction does not miss them, but a rewrite would lose them. */
export interface PartlyReadMember extends Member {
  /** Completes "it has ...". */
  unread?: string | undefined;
}

export const OWN_COMMENT = 'a comment of its own';
