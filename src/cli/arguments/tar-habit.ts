import { CrushError } from '../../base/errors.ts';

const TAR_CLUSTER = /^-?(?=[vzjJp]*([cxt]))[cxtvzjJp]{1,5}f$/;
const TARBALL = /\.(tar(\.\w+)?|t[gbx]z2?|tzst)$/i;

/**
 * tar's usual letters are valid here too, with other meanings: `crush -cvf x.tar dir` would only list the files, and
 * `crush -xf x.tar` would replace the tarball. Before a tarball's name they are refused; written apart, they work.
 */
export function refuseTarHabit(name: string, args: readonly string[]): void {
  refuseCluster(name, args);
  refuseChangeOfFolder(args);
  if (name === 'uncrush') refuseExtractLetter(args);
}

function refuseCluster(name: string, [cluster = '', archive = '']: readonly string[]): void {
  const action = TAR_CLUSTER.exec(cluster)?.[1];
  // This one does what tar's would.
  if (!action || !TARBALL.test(archive) || `${name} ${cluster}` === 'crush -cf') return;
  const hint =
    action === 'c'
      ? `to make a tarball, write: crush ${archive} FOLDER`
      : action === 'x'
        ? `to extract it, write: uncrush ${archive}`
        : `to list it, write: uncrush -v ${archive}`;
  throw new CrushError('BAD_OPTION', `${cluster} looks like tar's options, and its letters mean other things here`, {
    hint,
  });
}

/** In `crush x.tar -C dir .` the `-C` would switch colour off, and all that is here would be stored. */
function refuseChangeOfFolder(args: readonly string[]): void {
  const at = args.indexOf('-C');
  const before = args.slice(0, Math.max(at, 0));
  const folder = args[at + 1] ?? '-';
  if (folder.startsWith('-') || before.includes('--') || !before.some((arg) => TARBALL.test(arg))) return;
  throw new CrushError('BAD_OPTION', `-C ${folder} looks like tar's option, and -C does not change folder here`, {
    hint: `write --directory ${folder}, or --no-color for no colour`,
  });
}

/** In `uncrush -x backup.zip` the `-x` would take the archive's name as a pathspec to leave out. */
function refuseExtractLetter(args: readonly string[]): void {
  if (args.length !== 2 || args[0] !== '-x') return;
  throw new CrushError('BAD_OPTION', '-x leaves files out, and extracting needs no option', {
    hint: `to extract it, write: uncrush ${args[1]}`,
  });
}
