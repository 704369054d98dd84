import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { mapAhead } from '../../src/base/map-ahead.ts';
import { WORK_PREFIX } from '../../src/base/work-folder.ts';
import { readIndex } from '../../src/unpack/open/index-file.ts';
import { start } from '../support/commands.ts';
import { ROOT } from '../support/needs.ts';
import { attempt, workspace } from '../support/packing.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const PRELOAD = join(ROOT, 'test/faults/preload.cjs');

const CHANGES = 'create|write|ftruncate|mkdir|rename|unlink|rmdir|rm|symlink|link|[fl]?chmod|[fl]chown|[fl]utimes';

/** The steps that each fault can befall. A signal before a step that only looks acts as one before the next of these. */
export const FAULTS = {
  EIO: /./,
  ENOSPC: /^(create|write|ftruncate|fsync|mkdir|rename|symlink|link) /,
  EACCES: /^(open|create|access|readdir|mkdir|rename|unlink|rmdir|rm|symlink|link|[fl]?ch(mod|own)) /,
  SIGKILL: new RegExp(`^(${CHANGES}) `),
  SIGINT: new RegExp(`^(${CHANGES}|open|readdir|fsync) `),
};

/** A hard link is described by its content, as its other name may be a work file's, or be lost. */
const withoutFolders = (tree) =>
  Object.entries(tree)
    .filter(([, { mode }]) => !mode.startsWith('4'))
    .map(([path, { hardlink, ...node }]) => [
      path,
      hardlink ? { ...node, data: tree[hardlink].data, linked: true } : node,
    ]);
const contentOf = (node) => node?.data ?? node?.symlink;

/** Runs a scenario again and again in fresh folders, each time with one fault. */
export async function trialsOf({ line, disk, older: [archive, olderTree, options], replaces, only = /./ }) {
  const reader = workspace(olderTree);
  await reader.pack(archive, options);
  const olderFiles = { [archive]: reader.read(archive), 'x.cri': reader.read('x.cri') };
  let copies = 0;

  function prepare() {
    const base = scratch();
    const root = makeTree(join(base, 'root'), { ...disk, ...olderFiles });
    mkdirSync(join(root, 'temp'));
    writeFileSync(join(base, 'log'), '');
    return { root, log: join(base, 'log') };
  }

  /** The files on the disk, those in the archive, and any work files. */
  async function survey(root) {
    const tree = describeTree(root);
    const work = Object.keys(tree).filter((path) => path.includes(WORK_PREFIX));
    const { [archive]: packed, ...files } = Object.fromEntries(
      withoutFolders(tree).filter(([path]) => !work.includes(path)),
    );
    expect(packed, 'the archive').toBeDefined();
    for (const name of Object.keys(files).filter((path) => path.endsWith('.cri'))) {
      const index = await readIndex(join(root, name));
      expect(index, name).toBeDefined();
      files[name] = { index: index.entries.map(({ path }) => path).join() };
    }
    const opened = await attempt(reader, `copy-${copies++}`, Buffer.from(packed.data, 'latin1'));
    expect(opened.errors, 'the archive').toEqual([]);
    const held = Object.fromEntries(withoutFolders(opened.tree).map(([path, node]) => [`tree/${path}`, node]));
    return { files, held, stream: opened.stream, work };
  }

  async function run(plan) {
    const { root, log } = prepare();
    const [command, ...args] = line.split(' ');
    const FAULT_PLAN = JSON.stringify({ root, log, ...plan });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`, FAULT_PLAN, TMPDIR: join(root, 'temp') };
    const { child, done } = start(command, args, { cwd: root, env });
    child.stdin.end();
    const { status, signal, stderr } = await done;
    return { status, signal, stderr, root, steps: readFileSync(log, 'utf8').split('\n').slice(0, -1) };
  }

  const before = await survey(prepare().root);
  const clean = await run({});
  const after = await survey(clean.root);
  expect(clean.status, clean.stderr).toBe(0);
  expect(after).not.toEqual(before);

  function checkNothingLost({ files, held }, { status, stderr }) {
    const named = (path) => status !== 0 && path !== '.' && (stderr.includes(`"${path}"`) || named(dirname(path)));
    for (const [path, node] of Object.entries(files)) {
      if (node.index === undefined)
        expect([before.files[path], after.files[path]].map(contentOf), path).toContain(contentOf(node));
    }
    for (const [path, node] of Object.entries(held)) {
      expect([before.held[path], after.held[path]].map(contentOf), `${path} in the archive`).toContain(contentOf(node));
    }
    for (const [path, node] of Object.entries(before.files)) {
      if (!files[path] && node.index === undefined) expect(held[path], `${path} is deleted`).toEqual(node);
    }
    expect(Object.keys(held), 'the files in the archive').not.toEqual([]);
    const isOlder = JSON.stringify(held) === JSON.stringify(before.held);
    for (const path of isOlder ? [] : Object.keys(after.held)) {
      if (!held[path]) expect(named(path) && (replaces || !before.held[path]), `${path} is left out`).toBe(true);
    }
  }

  async function check(fault, at) {
    const outcome = await run({ fault, at });
    try {
      expect(outcome.steps, 'the step is reached').toContain(at);
      const state = await survey(outcome.root);
      checkNothingLost(state, outcome);
      if (fault === 'SIGKILL') return void expect(outcome.signal).toBe('SIGKILL');
      expect(state.work, 'work files').toEqual([]);
      expect(outcome.stderr).not.toMatch(/^\s+at |this is a bug/m);
      // Success is true only if all has come out as it does without the fault.
      if (outcome.status === 0) return void expect(comparable(state, at)).toEqual(comparable(after, at));
      expect(fault === 'SIGINT' ? [130] : [1, 2], 'the status').toContain(outcome.status);
      expect(outcome.stderr, 'the cause').toMatch(CAUSES[fault]);
    } catch (error) {
      return `${fault} at ${at}: ${error.message.slice(0, 300)}; status ${outcome.status}: ${outcome.stderr.slice(0, 300)}`;
    }
  }

  return {
    stepsFor: (fault) => clean.steps.filter((step) => FAULTS[fault].test(step) && only.test(step)),
    /** What went wrong, for a list of [fault, step]. */
    async failures(trials) {
      const found = [];
      for await (const failure of mapAhead(trials, availableParallelism(), (trial) => check(...trial))) {
        if (failure) found.push(failure);
      }
      return found;
    },
  };
}

const CAUSES = {
  EIO: /input\/output error/,
  ENOSPC: /no space left/,
  EACCES: /permission denied/,
  SIGINT: /interrupted/,
};

/** An older index that cannot be read counts as none, or as another archive's; nothing depends on an index. */
function comparable(state, step) {
  if (!step.includes('.cri ')) return state;
  return { ...state, files: Object.entries(state.files).filter(([, { index }]) => index === undefined) };
}
