import { lchownSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const NOBODY = 65534;

/**
 * Runs `work` as a user other than root, who is given `folder`. That user may be unable to read the checkout, so
 * whatever loads on first use must have been used already.
 */
export async function asOrdinaryUser(folder, work) {
  if (process.geteuid?.() !== 0) return work();
  for (const path of ['.', ...readdirSync(folder, { recursive: true })]) lchownSync(join(folder, path), NOBODY, NOBODY);
  process.seteuid(NOBODY);
  try {
    return await work();
  } finally {
    process.seteuid(0);
  }
}
