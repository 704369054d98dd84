import { tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import { CrushError, toCrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';
import { undo } from '../unpack/undo.ts';

const USAGE = 'usage: node undo.mjs [--flat] [--overwrite] NAME.cru [destination]';

function say({ message, hint }: { message: string; hint?: string | undefined }): void {
  const shown = message.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
  process.stderr.write(`undo: ${shown}\n${hint ? `  ${hint}\n` : ''}`);
}

async function main(signal: AbortSignal): Promise<number> {
  const { values, positionals } = parseArgs({ strict: false });
  const { flat, overwrite, help, ...unknown } = values;
  const [path, destination = '.', extra] = positionals;
  if (help) {
    process.stdout.write(`${USAGE}\n`);
    return 0;
  }
  if (path === undefined || extra !== undefined || Object.keys(unknown).length > 0) {
    throw new CrushError('BAD_OPTION', 'name one stream to restore', { hint: USAGE });
  }
  let status = 0;
  const warn = (warning: Warning): void => {
    status = Math.max(status, ['notice', 'warning', 'error'].indexOf(warning.level));
    say(warning);
  };
  const { files } = await undo(
    path,
    { destination, flat: Boolean(flat), overwrite: Boolean(overwrite) },
    { signal, warn, tempDir: tmpdir() },
  );
  say({ message: `restored ${files} ${files === 1 ? 'file' : 'files'}` });
  return status;
}

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => interruption.abort());
process.exitCode = 2;
try {
  process.exitCode = await main(interruption.signal);
} catch (error) {
  say(toCrushError(error));
  if (interruption.signal.aborted) process.exitCode = 130;
}
