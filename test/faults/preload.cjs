// Loaded into a command by `node --require`. It logs each file-system step taken below one folder, and makes one go wrong.
const fs = require('node:fs');
const { relative, resolve } = require('node:path');
const { isMainThread } = require('node:worker_threads');

/** `fault` is an errno code or a signal, and `at` a line of an earlier log. */
const { root, log, at, fault } = JSON.parse(process.env.FAULT_PLAN);
const CALLS =
  `access chmod close copyFile fchmod fchown fstat fsync ftruncate futimes lchown link lstat lutimes mkdir mkdtemp
  open read readFile readdir readlink realpath rename rm rmdir stat statfs symlink unlink write writeFile`.split(/\s+/);
const TAKES_SPACE = /^(create|write|mkdir|mkdtemp|copyFile|symlink|link|writeFile) /;

const { openSync, writeSync, closeSync } = fs;
const logFile = openSync(log, 'a');
const openFiles = new Map();
const counts = new Map();
let diskIsFull = false;
let nested = false;

/** Undefined outside the root. The random part of work names is left out. */
function nameOf(subject) {
  if (typeof subject === 'number') return openFiles.get(subject);
  const path = relative(root, resolve(String(subject)));
  return path.startsWith('..') ? undefined : path.replace(/(\.crush-work|\.old)-[\w-]+/g, '$1') || '.';
}

function systemError(code, call) {
  return Object.assign(new Error(`${code}: made to fail, ${call}`), { code, syscall: call });
}

/** Logs the step, and returns the error that it is to end in, if any. */
function take(call, args) {
  const name = nameOf(args[call === 'symlink' ? 1 : 0]);
  if (name === undefined) return undefined;
  const what = `${call === 'open' && /^[wa]/.test(args[1]) ? 'create' : call} ${name}`;
  counts.set(what, (counts.get(what) ?? 0) + 1);
  const step = `${what} #${counts.get(what)}`;
  writeSync(logFile, `${step}\n`);
  if (step !== at) return diskIsFull && TAKES_SPACE.test(step) ? systemError('ENOSPC', call) : undefined;
  diskIsFull = fault === 'ENOSPC';
  if (!fault.startsWith('SIG')) return systemError(fault, call);
  process.kill(process.pid, fault);
  // A slow step, so that a run this short gets round to looking at its signals.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
  return undefined;
}

function synchronous(call, real) {
  return (...args) => {
    if (nested) return real(...args);
    const error = take(call, args);
    if (call === 'close') openFiles.delete(args[0]);
    nested = true;
    try {
      // A close that fails has closed the file all the same.
      if (error && call === 'close') closeSync(args[0]);
      if (error) throw error;
      const result = real(...args);
      if (call === 'open') openFiles.set(result, nameOf(args[0]));
      return result;
    } finally {
      nested = false;
    }
  };
}

function withCallback(call, real) {
  return (...args) => {
    const error = take(call, args);
    return error ? process.nextTick(args.at(-1), error) : real(...args);
  };
}

function replace(owner, key, wrap, call) {
  const real = owner[key];
  owner[key] = Object.defineProperties(wrap(call, real), Object.getOwnPropertyDescriptors(real));
}

for (const call of isMainThread ? CALLS : []) {
  replace(fs, `${call}Sync`, synchronous, call);
  replace(fs, call, withCallback, call);
}
replace(fs.realpathSync, 'native', synchronous, 'realpath');
