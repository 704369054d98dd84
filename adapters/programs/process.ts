import { throwIfAborted } from '../../src/base/run.ts';

export interface Command {
  program: string;
  args: readonly string[];
  cwd: string;
  env?: Record<string, string> | undefined;
  /** A file to read as standard input, which is otherwise closed. */
  stdin?: string | undefined;
  /** A file for standard output, which otherwise joins the outcome's `output`. */
  stdout?: string | undefined;
}

export interface Watch {
  signal: AbortSignal;
  /** After this long without progress the program counts as hung. */
  patienceSeconds: number;
  /** Any text that changes while the program gets on. What it prints is looked at as well. */
  progress(): string;
}

export interface Outcome {
  /** Completes "the program ..."; undefined if it exited with status 0. */
  failure: string | undefined;
  /** The end of what it printed, on both outputs. */
  output: string;
  usedStandardError: boolean;
}

const TAIL_BYTES = 4096;
const LOOKS = 5;
const HAS_GROUPS = process.platform !== 'win32';
/** Through these a user's standing options would change what a program does. */
const OPTION_VARIABLES = /^((UN)?ZIP(OPT)?|ARJ_SW|LHA)$/;

/** Runs a program to its end, without a shell, and leaves none of its processes behind. */
export async function runProcess(command: Command, watch: Watch): Promise<Outcome> {
  const { execa } = await import('execa');
  throwIfAborted(watch.signal);
  const inherited = Object.entries(process.env).filter(([name]) => !OPTION_VARIABLES.test(name));
  const child = execa(command.program, command.args, {
    cwd: command.cwd,
    env: { ...Object.fromEntries(inherited), ...command.env },
    extendEnv: false,
    stdin: command.stdin === undefined ? 'ignore' : { file: command.stdin },
    stdout: command.stdout === undefined ? 'pipe' : { file: command.stdout },
    buffer: false,
    reject: false,
    // In a session of its own it cannot prompt on the terminal, and its children can be stopped with it.
    detached: HAS_GROUPS,
  });
  const stop = (): void => stopProcesses(child.pid);

  let tail: Buffer = Buffer.alloc(0);
  let usedStandardError = false;
  const keep = (chunk: Buffer): void => {
    tail = Buffer.concat([tail, chunk]).subarray(-TAIL_BYTES);
  };
  if (command.stdout === undefined) child.stdout?.on('data', keep);
  child.stderr?.on('data', keep).once('data', () => {
    usedStandardError = true;
  });

  let hung = false;
  const timer = whenStalled(
    watch.patienceSeconds,
    () => `${watch.progress()} ${wordsIn(tail)}`,
    () => {
      hung = true;
      stop();
    },
  );
  watch.signal.addEventListener('abort', stop);
  process.on('exit', stop);
  // What it leaves running would hold the pipes open.
  if (child.pid !== undefined && HAS_GROUPS) child.once('exit', stop);
  const result = await child;
  clearInterval(timer);
  watch.signal.removeEventListener('abort', stop);
  process.off('exit', stop);
  throwIfAborted(watch.signal);
  const failure = hung ? `made no progress for ${watch.patienceSeconds} seconds and was stopped` : failureOf(result);
  return { failure, output: tail.toString(), usedStandardError };
}

function stopProcesses(pid: number | undefined): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, 'SIGKILL');
  } catch {
    // They have ended already.
  }
}

/** Counts looks rather than time, so that a machine waking from sleep does not find its programs hung. */
function whenStalled(seconds: number, progress: () => string, onStall: () => void): NodeJS.Timeout {
  let last: string | undefined;
  let unchanged = 0;
  const look = (): void => {
    const now = progress();
    unchanged = now === last ? unchanged + 1 : 0;
    last = now;
    if (unchanged === LOOKS) onStall();
  };
  return setInterval(look, (seconds * 1000) / LOOKS);
}

/** The distinct words near the end of the output: a question that is asked again and again is no progress. */
function wordsIn(tail: Buffer): string {
  const words = tail.toString('latin1').split(/[\0- ]+/);
  return [...new Set(words.slice(1, -1))].sort().join(' ');
}

function failureOf(result: { exitCode?: number; signal?: string; code?: string }): string | undefined {
  if (result.exitCode === 0) return undefined;
  if (result.exitCode !== undefined) return `failed with status ${result.exitCode}`;
  return result.signal ? `was ended by ${result.signal}` : `could not be started (${result.code})`;
}
