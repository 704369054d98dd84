// Runs programs: alone where the time counts, and otherwise one on each core.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const launcher = (name) => [process.execPath, fileURLToPath(new URL(`../bin/${name}.js`, import.meta.url))];
export const CRUSH = launcher('crush');
export const UNCRUSH = launcher('uncrush');

/** A program that a row needs is not installed. */
export class Missing extends Error {}

export function need(...programs) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const absent = programs.find((program) => !folders.some((folder) => existsSync(join(folder, program))));
  if (absent) throw new Missing(`no ${absent}`);
}

/** The script sees the arguments as $1, $2 and so on. */
export function pipeline(script, ...args) {
  return ['bash', '-o', 'pipefail', '-c', script, 'bash', ...args];
}

const children = new Set();

export function stopPrograms() {
  for (const child of children) child.kill();
}

/** Rejects unless the exit status is 0. */
export async function execute([program, ...args], { cwd, env } = {}) {
  const started = performance.now();
  const environment = { ...process.env, CRUSH: '', UNCRUSH: '', ...env };
  const child = spawn(program, args, { cwd, env: environment, stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  const [[status, signal], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
  ]).finally(() => children.delete(child));
  if (status === 0) return { seconds: (performance.now() - started) / 1000, stdout };
  const said = (stderr.trim() || stdout.trim()).replace(/\s+/g, ' ').slice(0, 200);
  if (stdout.includes('"PROGRAM_MISSING"')) throw new Missing('not installed');
  throw new Error(`status ${status ?? signal}: ${said}`);
}

const waiting = { alone: [], beside: [] };
let freeCores = availableParallelism();

/** Starts the job when nothing else runs. */
export function alone(job) {
  return schedule(waiting.alone, job);
}

/** Starts the job when a core is free and no timed job waits. */
export function beside(job) {
  return schedule(waiting.beside, job);
}

async function schedule(queue, job) {
  const cores = await new Promise((start) => {
    queue.push(start);
    setImmediate(dispatch);
  });
  try {
    return await job();
  } finally {
    freeCores += cores;
    setImmediate(dispatch);
  }
}

function dispatch() {
  const [queue, cores] = waiting.alone.length > 0 ? [waiting.alone, availableParallelism()] : [waiting.beside, 1];
  while (queue.length > 0 && freeCores >= cores) {
    freeCores -= cores;
    queue.shift()(cores);
  }
}
