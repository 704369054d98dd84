import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratch } from '../../support/run.ts';

export function setEnv(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Puts shell scripts on the PATH under these names, before the real programs or, if `alone`, in their place. */
export function installMocks(scripts, { alone = false } = {}) {
  const folder = scratch();
  for (const [name, script] of Object.entries(scripts)) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  setEnv('PATH', alone ? folder : folder + delimiter + process.env.PATH);
  return folder;
}
