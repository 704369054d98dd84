import { chmodSync, lstatSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { toCrushError } from './errors.ts';

/** Work files and folders begin with this, so that selection can leave them out. */
export const WORK_PREFIX = '.crush-work-';

export interface WorkFolder {
  path: string;
  remove(): void;
}

/** A fresh private folder in `parent`. Remove it in a `finally`: an interruption arrives as an exception. */
export async function makeWorkFolder(parent: string): Promise<WorkFolder> {
  const { dir }: typeof import('tmp-promise') = createRequire(import.meta.url)('tmp-promise');
  try {
    const { path } = await dir({ tmpdir: resolve(parent), template: `${WORK_PREFIX}XXXXXX`, keep: true });
    return { path, remove: () => removeTree(path) };
  } catch (error) {
    throw toCrushError(error, `make a work folder in "${parent}"`, parent);
  }
}

export function removeTree(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    unlockFolders(Buffer.from(path));
    rmSync(path, { recursive: true, force: true });
  }
}

/** A staged tree may hold read-only folders, whose files cannot be deleted. */
function unlockFolders(path: Buffer): void {
  if (!lstatSync(path).isDirectory()) return;
  chmodSync(path, 0o700);
  for (const name of readdirSync(path, 'buffer')) unlockFolders(Buffer.concat([path, Buffer.from('/'), name]));
}
