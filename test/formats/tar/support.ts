import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeInput } from '../../../src/base/input.ts';
import { collect, rechunk } from '../../../src/base/member.ts';
import { headerSum } from '../../../src/formats/tar/header.ts';
import { readTar } from '../../../src/formats/tar/read.ts';
import { writeTar } from '../../../src/formats/tar/write.ts';
import { membersOf, readMembers } from '../../support/members.ts';
import { lacksDebian } from '../../support/needs.ts';
import { scratch } from '../../support/run.ts';

const isGnuTar = spawnSync('tar', ['--version'], { encoding: 'utf8' }).stdout?.includes('GNU');
export const lacksTars = lacksDebian('bsdtar') || !isGnuTar;

const NOBODY = 65534;
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
const env = { ...process.env, LC_ALL: 'C.UTF-8', TZ: 'UTC' };

export function tarOf(literals, options = {}) {
  return collect(writeTar(membersOf(literals), { format: 'pax', ...options }));
}

/** Opens it as a pipe of odd-sized chunks. */
export function openTar(bytes, options = {}) {
  return readTar(pipeInput(rechunk([bytes], 7001)), { warn: () => {}, ...options }).members(() => true);
}

export function membersIn(bytes, options = {}) {
  return readMembers(openTar(bytes, options));
}

export function output(program, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { env, maxBuffer: 2 ** 28, ...options });
  if (status !== 0) throw new Error(`${program} ended with ${status}: ${stderr}`);
  return stdout;
}

/** Extracts as a user other than root. */
export function extract(program, tar, umask = '022') {
  const parent = scratch();
  const cwd = join(parent, 'out');
  chmodSync(parent, 0o755);
  mkdirSync(cwd);
  if (user.uid) chownSync(cwd, user.uid, user.gid);
  output('sh', ['-c', `umask ${umask} && exec ${program} -xf -`], { ...user, cwd, input: tar });
  return cwd;
}

/** A copy with text put into the first header, whose checksum is then mended. */
export function patched(tar, offset, text, sum = headerSum) {
  const copy = Buffer.from(tar);
  copy.write(text, offset, 'latin1');
  copy.write(`${sum(copy).toString(8).padStart(6, '0')}\0 `, 148, 'latin1');
  return copy;
}
