import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { lacksDebian, ROOT } from './needs.ts';
import { scratch } from './run.ts';

const launcher = (name) => join(ROOT, 'bin', `${name}.js`);

/** The user's own settings must not reach the commands under test. */
function environment(env) {
  const { CRUSH, UNCRUSH, NO_COLOR, SOURCE_DATE_EPOCH, ...rest } = process.env;
  return { ...rest, TZ: 'UTC', ...env };
}

function outcome({ status, signal, stdout, stderr }) {
  return {
    status,
    signal,
    bytes: stdout,
    stdout: stdout.toString(),
    stderr: stderr.toString(),
    get json() {
      return JSON.parse(this.stdout);
    },
  };
}

function runProgram(program, args, { env, ...options }) {
  return outcome(spawnSync(program, args, { env: environment(env), maxBuffer: 2 ** 30, timeout: 100_000, ...options }));
}

/**
 * Runs the built command with no terminal: `crush(['-r', 'backup'], { cwd, env, input })`.
 * Gives `{ status, stdout, stderr, bytes, json }`.
 */
export const crush = (args, options = {}) => runProgram(process.execPath, [launcher('crush'), ...args], options);
export const uncrush = (args, options = {}) => runProgram(process.execPath, [launcher('uncrush'), ...args], options);

/** An environment whose PATH has `crush` and `uncrush`. */
function withCommands(env) {
  const folder = scratch();
  for (const name of ['crush', 'uncrush']) {
    writeFileSync(join(folder, name), `#!/bin/sh\nexec '${process.execPath}' '${launcher(name)}' "$@"\n`);
    chmodSync(join(folder, name), 0o755);
  }
  return { PATH: folder + delimiter + process.env.PATH, ...env };
}

/** Runs a bash line that may name `crush` and `uncrush`, for pipes and redirections. */
export function shell(line, { env, ...options } = {}) {
  return runProgram('bash', ['-o', 'pipefail', '-c', line], { env: withCommands(env), ...options });
}

function watched(child) {
  const output = { stdout: [], stderr: [] };
  const text = () => stripVTControlCharacters(Buffer.concat([...output.stdout, ...output.stderr]).toString());
  let seen = 0;
  let ended = false;
  let wake = () => {};
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name].push(chunk);
      wake();
    });
  }
  child.stdin.on('error', () => {});
  onTestFinished(() => child.kill('SIGKILL'));
  const done = new Promise((resolve) =>
    child.on('close', (status, signal) => {
      ended = true;
      wake();
      const [stdout, stderr] = [Buffer.concat(output.stdout), Buffer.concat(output.stderr)];
      resolve(Object.assign(outcome({ status, signal, stdout, stderr }), { screen: text().replaceAll('\r\n', '\n') }));
    }),
  );
  /** Waits for the next time that `expected` appears. */
  const see = async (expected) => {
    while (!text().includes(expected, seen)) {
      if (ended) throw new Error(`"${expected}" never appeared in:\n${text()}`);
      await new Promise((resolve) => {
        wake = resolve;
      });
    }
    seen = text().indexOf(expected, seen) + expected.length;
  };
  return { child, done, see, type: (keys) => child.stdin.write(keys) };
}

/** Starts a command and returns `{ child, see, type, done }`, for sending it signals. */
export function start(name, args, { env, ...options } = {}) {
  return watched(spawn(process.execPath, [launcher(name), ...args], { env: environment(env), ...options }));
}

/** `script` differs outside Linux. */
export const lacksTerminal = process.platform !== 'linux' || lacksDebian('script');

/** The same for a shell line on a real pseudo-terminal. `(await done).screen` is what it showed, without colour. */
export function onTerminal(line, { env, columns = 80, ...options } = {}) {
  const args = ['-qefc', `stty cols ${columns} rows 50; ${line}`, '/dev/null'];
  const terminalEnv = environment(withCommands({ SHELL: '/bin/bash', TERM: 'xterm', ...env }));
  return watched(spawn('script', args, { env: terminalEnv, ...options }));
}
