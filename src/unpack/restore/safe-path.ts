import { CrushError } from '../../base/errors.ts';

const WINDOWS_REFUSES = /[<>:"|?*\0-\x1f]|[. ]$|^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Where a name was made, which decides what `c:` at its start is. */
export type NameOrigin = 'dos' | 'unix' | 'unknown';

export function unsafe(why: string): CrushError {
  return new CrushError('UNSAFE_PATH', `not extracted: ${why}`);
}

/** A path that stays inside the destination, which itself is '', and the start that was dropped to make it so. */
export function safePath(
  stored: string,
  origin: NameOrigin,
  windows = process.platform === 'win32',
): { path: string; dropped: string } {
  const name = windows ? stored.replaceAll('\\', '/') : stored;
  const hasDrive = windows || origin === 'dos' ? /^[a-z]:/i.test(name) : origin !== 'unix' && /^[a-z]:\//i.test(name);
  const start = hasDrive ? 2 : 0;
  const lead = name.slice(0, start + name.slice(start).search(/(?<=^|\/)(?!\.{0,2}(\/|$))|$/));
  const parts = name
    .slice(lead.length)
    .split('/')
    .filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw unsafe('".." in its name could lead out of the destination');
  if (name.includes('\0')) throw unsafe('its name holds a NUL');
  if (windows && parts.some((part) => WINDOWS_REFUSES.test(part))) throw unsafe('Windows does not allow its name');
  return { path: parts.join('/'), dropped: /^\/|:|\.\./.test(lead) ? lead : '' };
}
