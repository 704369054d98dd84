import fs from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import { CrushError, damaged } from '../../base/errors.ts';
import type { Member } from '../../base/member.ts';
import { diskPath, isUnicode } from '../../base/names.ts';
import { breathe, type Run } from '../../base/run.ts';
import { WORK_PREFIX } from '../../base/work-folder.ts';
import { attributeSetter, type SetAttributes } from './attributes.ts';
import { takeContent, writeSparsely } from './content.ts';
import { Folders, parentOf } from './folders.ts';
import type { Obstacle, RestorePolicy } from './policy.ts';
import { safePath, unsafe } from './safe-path.ts';
import { makeSpecialFile } from './special-file.ts';
import { countDone, countFailure, missingTarget, type Tally } from './tally.ts';

type RestoreRun = Pick<Run, 'signal' | 'warn'>;

/**
 * Writes members inside the destination and never through a link. Each is made under a work name, and gets its own
 * once its checksum has matched. One that fails is named in a warning, and the rest go on.
 */
export async function restore(members: AsyncIterable<Member>, policy: RestorePolicy, run: RestoreRun): Promise<Tally> {
  const restorer = new Restorer(policy, run);
  try {
    const orphans = new Map<string, Entry>();
    await restorer.addAll(members, policy.refetch && orphans);
    if (policy.refetch && orphans.size > 0) await restorer.addAll(policy.refetch([...orphans.values()]));
  } finally {
    restorer.finish();
  }
  return restorer.tally;
}

/** The same for all names that some file system takes for one. */
function fold(path: string): string {
  return path.normalize().toLowerCase();
}

class Restorer {
  readonly tally: Tally = { files: 0, bytes: 0, skipped: 0, failed: [] };
  readonly #policy: RestorePolicy;
  readonly #run: RestoreRun;
  readonly #folders: Folders;
  readonly #setAttributes: SetAttributes;
  readonly #workName = WORK_PREFIX + Math.random().toString(36).slice(2);
  readonly #noticed = new Set(['']);
  /** What this run has restored, folders apart: from stored path to path on disk, back, and from the folded path. */
  readonly #placed = new Map<string, string>();
  readonly #origins = new Map<string, string>();
  readonly #folded = new Map<string, string>();

  constructor(policy: RestorePolicy, run: RestoreRun) {
    this.#policy = policy;
    this.#run = run;
    this.#folders = new Folders(policy.destination);
    this.#setAttributes = attributeSetter(policy, run);
  }

  /** With `orphans`, hard links whose targets were not restored are put there instead of failing. */
  async addAll(members: AsyncIterable<Member>, orphans?: Map<string, Entry>): Promise<void> {
    for await (const member of members) {
      await breathe(this.#run.signal);
      const stored = member.entry;
      const placed = this.#policy.place ? this.#policy.place(stored) : stored;
      orphans?.delete(stored.path);
      if (!placed) continue;
      if (orphans && stored.type === 'hardlink' && this.#linkSource(stored) === undefined) {
        orphans.set(stored.path, stored);
        continue;
      }
      try {
        const entry = { ...placed, path: this.#safeName(placed) };
        if (await this.#add(member, entry)) {
          countDone(this.tally, entry);
          if (entry.path !== '') this.#policy.onEntry?.(entry);
        } else {
          this.#placed.delete(stored.path);
          this.tally.skipped++;
        }
      } catch (error) {
        this.#placed.delete(stored.path);
        countFailure(this.tally, stored.path, error, this.#run);
      }
    }
  }

  finish(): void {
    this.#folders.finish(this.#setAttributes);
  }

  #safeName(entry: Entry): string {
    const origin = entry.dosAttributes !== undefined ? 'dos' : this.#policy.stream ? 'unix' : 'unknown';
    const { path, dropped } = safePath(entry.path, origin);
    if (path === '' && entry.type !== 'folder') throw unsafe('it has no name');
    if (!this.#noticed.has(dropped)) {
      this.#noticed.add(dropped);
      const message = `"${dropped}" is dropped from the start of names`;
      this.#run.warn({ level: 'notice', code: 'leading-path', message, path: entry.path });
    }
    return path;
  }

  /** False if something else keeps the place. */
  async #add(member: Member, entry: Entry): Promise<boolean> {
    const folders = this.#folders;
    const parent = parentOf(entry.path);
    folders.ensure(parent);
    const target = folders.onDisk(entry.path);
    const stats = fs.lstatSync(target, { bigint: true, throwIfNoEntry: false });
    const path = folders.absolute(entry.path);
    if (entry.type === 'folder') {
      if (stats && !stats.isDirectory() && !stats.isSymbolicLink()) {
        if (!(await this.#mayReplace(member, entry, { path, stats, stage: async () => undefined }))) return false;
        fs.rmSync(target, { force: true });
        this.#origins.delete(entry.path);
      }
      folders.add(entry, this.#policy.keepFolders === true);
      return true;
    }

    // A program's argument cannot hold a name that is not UTF-8.
    const besideRoot = entry.type !== 'file' && !isUnicode(parent);
    const work = folders.onDisk(besideRoot || parent === '' ? this.#workName : `${parent}/${this.#workName}`);
    let staged: Promise<string | Buffer> | undefined;
    const stage = (): Promise<string | Buffer> => (staged ??= this.#make(member, entry, work).then(() => work));
    try {
      if (stats && !(await this.#mayReplace(member, entry, { path, stats, stage }))) return false;
      fs.renameSync(await stage(), target);
      // Renaming one link of a file onto another leaves both.
      if (entry.type !== 'hardlink') staged = undefined;
    } finally {
      if (staged) fs.rmSync(work, { force: true });
    }
    this.#placed.set(member.entry.path, entry.path);
    this.#origins.set(entry.path, member.entry.path);
    this.#folded.set(fold(entry.path), entry.path);
    return true;
  }

  #mayReplace(member: Member, entry: Entry, obstacle: Obstacle): boolean | Promise<boolean> {
    const origin = this.#origins.get(entry.path);
    if (origin === undefined) {
      const twin = this.#folded.get(fold(entry.path));
      if (twin !== undefined && fs.lstatSync(this.#folders.onDisk(twin), { bigint: true }).ino === obstacle.stats.ino) {
        throw new CrushError('NAME_CLASH', `not extracted: this disk takes its name for that of "${twin}"`);
      }
    } else if (
      this.#policy.stream === 'tar' &&
      origin.replace(/^\.\//, '') === member.entry.path.replace(/^\.\//, '')
    ) {
      return true;
    } else {
      const message = `"${origin}" and "${member.entry.path}" both get the name "${entry.path}"`;
      this.#run.warn({ level: 'notice', code: 'name-clash', message, path: entry.path });
    }
    if (obstacle.stats.isDirectory()) throw new CrushError('IO', 'not extracted: a folder has its name');
    return this.#policy.mayReplace(entry, obstacle);
  }

  /** A hard link joins only what this run has restored, and only while that still holds the target's content. */
  #linkSource({ target = '' }: Entry): string | undefined {
    const path = this.#placed.get(target);
    return path !== undefined && this.#origins.get(path) === target ? path : undefined;
  }

  async #make(member: Member, entry: Entry, work: string | Buffer): Promise<void> {
    if (entry.type === 'file') return this.#makeFile(member, entry, work);
    if (entry.type === 'hardlink') {
      const source = this.#linkSource(member.entry);
      if (source === undefined) throw missingTarget(member.entry);
      const onDisk = this.#folders.onDisk(source);
      // Outside Linux, `link` follows a symlink.
      if (process.platform === 'linux' || !fs.lstatSync(onDisk).isSymbolicLink()) return fs.linkSync(onDisk, work);
      fs.symlinkSync(fs.readlinkSync(onDisk, 'buffer'), work);
    } else if (entry.type === 'symlink') {
      if (!entry.target || entry.target.includes('\0')) throw damaged('a link has no valid target');
      fs.symlinkSync(diskPath(entry.target), work);
    } else {
      await makeSpecialFile(work.toString(), entry);
    }
    this.#setAttributes(work, entry.type === 'hardlink' ? { ...entry, type: 'symlink' } : entry);
  }

  async #makeFile(member: Member, entry: Entry, work: string | Buffer): Promise<void> {
    const readOnly = (entry.dosAttributes ?? 0) & 1;
    const file = fs.openSync(work, 'wx', entry.mode !== undefined ? 0o600 : readOnly ? 0o444 : 0o666);
    try {
      entry.size = await takeContent(member, this.#run.signal, (chunk, position) => {
        writeSparsely(file, chunk, position);
        this.#policy.onBytes?.(chunk.length);
      });
      this.#setAttributes(file, entry);
    } finally {
      fs.closeSync(file);
    }
  }
}
