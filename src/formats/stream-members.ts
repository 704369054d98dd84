// How a stream lies in an archiver's archive: in one member, or in several where members are limited in size.

export const UNDO_NAME = 'undo.mjs';

const FIRST_MEMBER = /^([^/]+)\.(cru|tar)$/i;

/** The names are 8.3 if the stem is, and sort in order after the first: `x.cru`, `x.x01`, `x.x02`... */
export function streamMemberName(stem: string, extension: string, position: number): string {
  return position === 0 ? stem + extension : `${stem}.x${position.toString(36).padStart(2, '0')}`;
}

/** The stem, if the name may be that of a stream's first member. */
export function streamStem(name: string): string | undefined {
  return FIRST_MEMBER.exec(name)?.[1];
}

export function isLaterMember(name: string, stem: string): boolean {
  return /\.x[0-9a-z]{2}$/i.test(name) && sameName(name.slice(0, -4), stem);
}

export function isUndo(name: string): boolean {
  return sameName(name, UNDO_NAME);
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/**
 * The member that these names make a stream's first, provided that its content is one. It is the first but for
 * `undo.mjs`, and either is named after the archive or has no strangers beside it.
 */
export function firstStreamMember(names: readonly string[], archiveStem: string): string | undefined {
  const [first = '', ...others] = names.filter((name) => !isUndo(name));
  const stem = streamStem(first);
  if (stem === undefined) return undefined;
  return sameName(stem, archiveStem) || others.every((name) => isLaterMember(name, stem)) ? first : undefined;
}
