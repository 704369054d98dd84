import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';

/** Node has no call that makes a FIFO or a device. */
export async function makeSpecialFile(path: string, { type, device }: Entry): Promise<void> {
  const { spawnSync } = await import('node:child_process');
  const numbers = type === 'fifo' ? [] : [type.charAt(0), `${device?.major ?? 0}`, `${device?.minor ?? 0}`];
  const program = type === 'fifo' ? 'mkfifo' : 'mknod';
  const { status, stderr, error } = spawnSync(program, [path, ...numbers], { encoding: 'utf8' });
  if (status === 0) return;
  const why = error ? `${program} cannot be run here` : stderr.split(': ').at(-1)?.trim();
  throw new CrushError('PROGRAM_FAILED', `cannot make a ${type}: ${why}`);
}
