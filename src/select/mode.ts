import { CrushError } from '../base/errors.ts';

export type ModeChange = (mode: number, isFolder: boolean) => number;

const ALL = 0o7777;
const SET_ID = 0o6000;
const WHO: Record<string, number> = { u: 0o4700, g: 0o2070, o: 0o1007, a: ALL };
const PERMISSIONS: Record<string, number> = { r: 0o444, w: 0o222, x: 0o111, s: SET_ID, t: 0o1000 };
const COPY_SHIFTS: Record<string, number> = { u: 6, g: 3, o: 0 };

/** A mode as GNU chmod reads it: `644`, or `u+x,go=rX`. */
export function parseMode(text: string): ModeChange {
  if (/^0*[0-7]{1,4}$/.test(text)) {
    const bits = Number.parseInt(text, 8);
    // A folder keeps its set-id bits unless there are five digits.
    return (mode, isFolder) => bits | (isFolder && text.length < 5 ? mode & SET_ID : 0);
  }
  const changes = text.split(',').flatMap((clause) => {
    const [, who = '', actions] = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/.exec(clause) ?? [];
    if (actions === undefined) {
      throw new CrushError('BAD_OPTION', `cannot read --mode "${text}"`, {
        hint: 'write it as for chmod, such as 644 or u+w,go=rX',
      });
    }
    return actions.split(/(?=[-+=])/).map((action) => change(union(who, WHO), action.charAt(0), action.slice(1)));
  });
  return (mode, isFolder) => changes.reduce((current, next) => next(current, isFolder), mode);
}

function union(letters: string, table: Record<string, number>): number {
  return Array.from(letters).reduce((bits, letter) => bits | (table[letter] ?? 0), 0);
}

function change(who: number, operator: string, letters: string): ModeChange {
  const reach = who || ALL & ~process.umask();
  const named = union(letters, PERMISSIONS);
  const shift = COPY_SHIFTS[letters];
  return (mode, isFolder) => {
    const copied = shift === undefined ? 0 : ((mode >> shift) & 7) * 0o111;
    const searchable = letters.includes('X') && (isFolder || mode & 0o111) ? 0o111 : 0;
    const bits = (named | copied | searchable) & reach;
    if (operator === '+') return mode | bits;
    if (operator === '-') return mode & ~bits;
    const kept = (who ? ~who : 0) | (isFolder ? SET_ID : 0);
    return (mode & kept) | bits;
  };
}
