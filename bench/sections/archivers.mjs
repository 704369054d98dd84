// What a solid stream gains with each archiver and compressor, and what -f adds.
import { SET_NAMES, SIX_SETS } from '../sets.mjs';
import { all, atMost, bytes, percent, row, seconds, table } from '../table.mjs';

/** Each at the level that crush uses by default. */
const TARBALLS = { gz: 'gzip -9', bz2: 'bzip2 -9', xz: 'xz -9', zst: 'zstd -19', br: 'brotli -q 11' };

export const tar = {
  title: 'Tarballs',
  sets: SET_NAMES,
  run(sets, measure, options) {
    // The strong compressors take minutes on `large`, so there they run only when it is asked for by name.
    const suffixesFor = (set) => (set.name === 'large' && !options.set ? ['gz'] : Object.keys(TARBALLS));
    const compare = async (set, suffix) => {
      const [ours, peer] = await all(
        measure.crush(set, `tar.${suffix}`, [], { timed: false }),
        measure.peer(set, TARBALLS[suffix]),
      );
      const limit = set.name === 'releases' && suffix === 'gz' ? 0.42 : undefined;
      return [...[peer.bytes, ours.plainBytes, ours.bytes].map(bytes), atMost(ours.bytes / peer.bytes, limit)];
    };
    return table(
      ['Set', 'Compressor', 'After `tar --sort=name`', 'crush, in path order', 'crush', 'Ratio to tar'],
      sets.flatMap((set) =>
        suffixesFor(set).map((suffix) => row([set.name, `\`${TARBALLS[suffix]}\``], () => compare(set, suffix))),
      ),
    );
  },
};

const EXTENSIONS = { zip: 'zip', arj: 'arj', lha: 'lzh', zoo: 'zoo', ha: 'ha', uc2: 'uc2', '7z': '7z' };

async function engineCells(set, archiver, measure) {
  const pack = (engine) =>
    measure.crush(set, EXTENSIONS[archiver], ['--no-compare', '--archiver', archiver, '--engine', engine]);
  const builtin = await pack('builtin');
  return row([bytes(builtin.solidBytes), seconds(builtin.seconds)], async () => {
    const program = await pack('program');
    return [
      bytes(program.solidBytes),
      seconds(program.seconds),
      atMost(builtin.solidBytes / program.solidBytes, 1.01),
      atMost(builtin.seconds / program.seconds, 2),
    ];
  });
}

export const archivers = {
  title: 'Built-in engines beside the real programs',
  sets: ['source', 'docs'],
  async run(sets, measure) {
    const figures = await table(
      ['Set', 'Archiver', 'Built in', 's', 'By the program', 's', 'Size ratio', 'Time ratio'],
      sets.flatMap((set) =>
        Object.keys(EXTENSIONS).map((name) => row([set.name, name], () => engineCells(set, name, measure))),
      ),
    );
    return `${figures}\n\nArchives are solid, and times are of the whole \`crush --no-compare\` run.`;
  },
};

export const gains = {
  title: "Each archiver's gain",
  sets: SIX_SETS,
  run(sets, measure) {
    const gain = async (set, archiver) => {
      const flags = ['--archiver', archiver, '--engine', 'builtin'];
      const { solidBytes, plainBytes } = await measure.crush(set, 'out', flags, { timed: false });
      return plainBytes ? percent(1 - solidBytes / plainBytes) : '-';
    };
    const names = [...Object.keys(EXTENSIONS), 'gzip', 'bzip2', 'xz', 'zstd', 'brotli'];
    const rows = names.map((name) => row([name], () => all(...sets.map((set) => gain(set, name)))));
    return table(['Archiver', ...sets.map(({ name }) => name)], rows);
  },
};

export const search = {
  title: 'Searching with -f',
  sets: ['office', 'docs', 'releases'],
  run(sets, measure) {
    const gain = async (set, archiver) => {
      const flags = ['-f', '--no-compare', '--archiver', archiver, '--engine', 'builtin'];
      const { search, solidBytes } = await measure.crush(set, EXTENSIONS[archiver] ?? archiver, flags, {
        timed: false,
      });
      return [bytes(search.firstBytes), bytes(solidBytes), percent(1 - solidBytes / search.firstBytes), search.tries];
    };
    return table(
      ['Set', 'Archiver', 'First', 'Best', 'Gain', 'Tries'],
      sets.flatMap((set) => ['zip', 'lha', 'xz'].map((name) => row([set.name, name], () => gain(set, name)))),
    );
  },
};
