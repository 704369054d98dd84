import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const FIXTURES = join(ROOT, 'test/fixtures');
export const SHARED = join(ROOT, '../shared');

export function onPath(program) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, program)));
}

/** For `it.skipIf`. In CI nothing from Debian may be missing, so there the test runs, and fails. */
export function lacksDebian(...programs) {
  return !process.env.CI && !programs.every(onPath);
}

/** For `it.skipIf`; never true in CI. */
export const lacksShared = !process.env.CI && !existsSync(join(SHARED, 'archives'));
