// The benchmark sets. Each is built once from its packages, and kept.
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execute, need } from './programs.mjs';

const ESLINT_VERSIONS = ['8.0.0', '8.10.0', '8.20.0', '8.30.0', '8.40.0', '8.45.0', '8.50.0', '8.57.0'];
const OFFICE = fileURLToPath(new URL('../../shared/office', import.meta.url));

/** The packages are Debian 12's. */
const BUILDERS = {
  manpages: debian('manpages-dev'),
  source: debian('perl-modules-5.36'),
  docs: debian('postgresql-doc-15'),
  releases: eslintReleases,
  binaries: debian('coreutils'),
  large: debian('golang-1.19-src'),
};

export const SET_NAMES = ['office', ...Object.keys(BUILDERS)];
export const SIX_SETS = SET_NAMES.filter((name) => name !== 'large');

/** Programs run in `parent` and are given `base`, so that every archive holds the same names. */
export function setAt(path, name = basename(path)) {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`there is no folder ${path}`);
  const folder = realpathSync(path);
  return { name, folder, parent: dirname(folder), base: basename(folder) };
}

export async function prepareSet(name, { home, office, 'sets-in': ready }) {
  if (!SET_NAMES.includes(name)) return setAt(name);
  if (name === 'office' && (office || !ready)) return setAt(office ?? OFFICE, name);
  const folder = join(ready ?? home, name);
  if (!ready && !existsSync(folder)) await build(name, folder);
  return setAt(folder, name);
}

async function build(name, folder) {
  console.error(`building the set ${name}`);
  const downloads = `${folder}.partial`;
  const tree = join(downloads, 'tree');
  rmSync(downloads, { recursive: true, force: true });
  mkdirSync(tree, { recursive: true });
  await BUILDERS[name](downloads, tree);
  renameSync(tree, folder);
  rmSync(downloads, { recursive: true });
}

function debian(packageName) {
  return async (cwd, tree) => {
    need('apt-get', 'dpkg-deb');
    await execute(['apt-get', 'download', packageName], { cwd });
    await execute(['dpkg-deb', '-x', readdirSync(cwd).find((file) => file.endsWith('.deb')), tree], { cwd });
  };
}

async function eslintReleases(cwd, tree) {
  await execute(['npm', 'pack', '--silent', ...ESLINT_VERSIONS.map((version) => `eslint@${version}`)], { cwd });
  for (const version of ESLINT_VERSIONS) {
    const folder = join(tree, `eslint-${version}`);
    mkdirSync(folder);
    await execute(['tar', '-xzf', `eslint-${version}.tgz`, '--strip-components=1', '-C', folder], { cwd });
  }
}
