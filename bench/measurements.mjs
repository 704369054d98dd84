// Packs a set with crush or a peer. Each result is remembered, so sections share their runs.
import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { alone, beside, CRUSH, execute, need, pipeline, UNCRUSH } from './programs.mjs';

const TAR = 'tar --sort=name -cf - "$2"';
const piped = (compressor, suffix) => ({
  needs: ['tar', compressor.split(' ')[0]],
  file: `a.tar.${suffix}`,
  script: `${TAR} | ${compressor} > "$1"`,
});

/** In a script $1 is the archive and $2 the set. `timed` ones are those whose time a table shows. */
const PEERS = {
  'zip -9ry': { needs: ['zip'], file: 'a.zip', script: 'zip -q9ry "$1" "$2"', timed: true },
  'zip -ry': { needs: ['zip'], file: 'a.zip', script: 'zip -qry "$1" "$2"', timed: true },
  'tar czf': { needs: ['tar', 'gzip'], file: 'a.tgz', script: 'tar czf "$1" "$2"', timed: true },
  '7zz -mx9': { needs: ['7zz'], file: 'a.7z', script: '7zz a -mx9 -snl -bd "$1" "$2"', timed: true },
  'zpaq -m5': { needs: ['zpaq'], file: 'a.zpaq', script: 'zpaq add "$1" "$2" -m5', timed: true },
  'kanzi -l9': { needs: ['kanzi'], file: 'a.knz', script: `${TAR} > "$1.tar" && kanzi -c -l 9 -i "$1.tar" -o "$1"` },
  precomp: {
    needs: ['precomp'],
    file: 'a.pcf',
    // It exits with 2 when it has found nothing to unwrap, and has written the archive all the same.
    script: `${TAR} > "$1.tar" && { precomp "-o$1" "$1.tar" || [ $? = 2 ]; }`,
  },
  'gzip -9': piped('gzip -9', 'gz'),
  'bzip2 -9': piped('bzip2 -9', 'bz2'),
  'xz -9': piped('xz -9', 'xz'),
  'zstd -3': piped('zstd -3', 'zst'),
  'zstd -19': piped('zstd -19', 'zst'),
  'brotli -q 11': piped('brotli -q 11 -w 24', 'br'),
};

export class Measurements {
  roundTrips = 0;
  #scratch;
  #folders = 0;
  #results = new Map();

  constructor(scratch) {
    this.#scratch = scratch;
  }

  newFolder() {
    const folder = join(this.#scratch, String(this.#folders++));
    mkdirSync(folder);
    return folder;
  }

  /** `{ archive, bytes, seconds }`. Each `attempt` is a run of its own. */
  peer(set, name, attempt = 0) {
    return this.#once([set.folder, name, attempt], async () => {
      const { needs, file, script, timed } = PEERS[name];
      need(...needs);
      const archive = join(this.newFolder(), file);
      const { seconds } = await (timed ? alone : beside)(() => {
        console.error(`${set.name}: ${name}`);
        return execute(pipeline(script, archive, set.base), { cwd: set.parent });
      });
      return { archive, bytes: statSync(archive).size, seconds };
    });
  }

  /** The same, with what `crush --json` says. The first attempt is also restored and compared with the set. */
  crush(set, extension, flags = [], { attempt = 0, timed = true } = {}) {
    return this.#once([set.folder, extension, flags, attempt, timed], async () => {
      const command = [...CRUSH, '-r', '--json', ...flags, join(this.newFolder(), `a.${extension}`), set.base];
      const { seconds, stdout } = await (timed ? alone : beside)(() => {
        console.error(`${set.name}: crush ${[...flags, `a.${extension}`].join(' ')}`);
        return execute(command, { cwd: set.parent });
      });
      const result = JSON.parse(stdout);
      if (attempt === 0) await beside(() => this.#roundTrip(set, result.archive));
      return { ...result, bytes: statSync(result.archive).size, seconds };
    });
  }

  /** Fails unless `folder` holds the set, byte for byte. Removes the folder. */
  async checkRestored(set, folder) {
    await execute(['diff', '-rq', '--no-dereference', set.folder, join(folder, set.base)]).catch((error) => {
      throw new Error(`the round trip differs: ${error.message}`);
    });
    await execute(['rm', '-rf', folder]);
    this.roundTrips++;
  }

  async #roundTrip(set, archive) {
    const cwd = this.newFolder();
    // A tarball has to open without uncrush.
    const brotli = archive.endsWith('.br') ? ['-I', 'brotli'] : [];
    const command = /\.tar\.\w+$/.test(archive) ? ['tar', ...brotli, '-xf', archive] : [...UNCRUSH, '-q', archive];
    await execute(command, { cwd });
    await this.checkRestored(set, cwd);
  }

  #once(identity, measure) {
    const key = JSON.stringify(identity);
    if (!this.#results.has(key)) this.#results.set(key, measure());
    return this.#results.get(key);
  }
}
