import { chmodSync, fchmodSync, fchownSync, futimesSync, lchownSync, lutimesSync, type PathLike } from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import { toCrushError } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import type { Run } from '../../base/run.ts';

export interface AttributeRules {
  sameOwner: boolean;
  /** Keep set-id bits even on a file that does not get its stored owner. */
  alwaysSetId?: boolean | undefined;
}

/** `at` is an open file, or a path that is not followed if it is a link. */
export type SetAttributes = (at: number | PathLike, entry: Entry) => void;

/** What cannot be set costs a warning, not the file. */
export function attributeSetter(rules: AttributeRules, run: Pick<Run, 'warn'>): SetAttributes {
  const ownUid = process.geteuid?.();
  const ownGid = process.getegid?.();
  const now = Date.now() / 1000;
  return (at, { path, type, uid = -1, gid = -1, mode, mtimeNs }) => {
    const attempt = (what: string, set: () => void): boolean => {
      try {
        set();
        return true;
      } catch (error) {
        const { message } = failureWarning(toCrushError(error, `set the ${what} of "${path}"`));
        run.warn({ level: 'warning', code: 'metadata', message, path });
        return false;
      }
    };
    const open = typeof at === 'number';
    const owned =
      rules.sameOwner &&
      Math.max(uid, gid) >= 0 &&
      attempt('owner', () => (open ? fchownSync(at, uid, gid) : lchownSync(at, uid, gid)));
    if (mode !== undefined && type !== 'symlink') {
      const keeps = (id: number, own?: number): boolean =>
        rules.alwaysSetId || type === 'folder' || id === own || (owned && id >= 0);
      const allowed = mode & (0o1777 | (keeps(uid, ownUid) ? 0o4000 : 0) | (keeps(gid, ownGid) ? 0o2000 : 0));
      attempt('mode', () => (open ? fchmodSync(at, allowed) : chmodSync(at, allowed)));
    }
    if (mtimeNs !== undefined) {
      attempt('time', () => (open ? futimesSync(at, now, seconds(mtimeNs)) : lutimesSync(at, now, seconds(mtimeNs))));
    }
  };
}

/** Node cuts a time to the microsecond, so aim at the middle of one; and takes a negative number for "now". */
function seconds(mtimeNs: bigint): number | string {
  const micros = Number(mtimeNs / 1000n - (mtimeNs % 1000n < 0n ? 1n : 0n));
  const time = (micros % 1e6 === 0 ? micros : micros + Math.sign(micros) / 2) / 1e6;
  return time < 0 ? String(time) : time;
}
