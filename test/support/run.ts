import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { inlinePool } from '../../src/base/pool.ts';
import { removeTree } from '../../src/base/work-folder.ts';

/** A folder that is removed when the test ends. */
export function scratch(parent = tmpdir()) {
  const folder = realpathSync(mkdtempSync(join(parent, 'crush-test-')));
  onTestFinished(() => removeTree(folder));
  return folder;
}

/** Serves as a Run, and as an engine's settings; `warnings` collects what it is told. */
export function testRun(overrides = {}) {
  const warnings = [];
  return {
    pool: inlinePool,
    signal: new AbortController().signal,
    tempDir: tmpdir(),
    warn: (warning) => warnings.push(warning),
    effort: 'normal',
    reproducible: false,
    warnings,
    ...overrides,
  };
}
