// What a solid stream gains with each archiver and compressor, and what -f adds.
import { SET_NAMES } from '../sets.mjs';
import { all, atMost, bytes, ifInstalled, percent, row, seconds, table } from '../table.mjs';

const TARBALLS = { gz: 'gzip -9', bz2: 'bzip2 -9', xz: 'xz -9', zst: 'zstd -19', br: 'brotli -9' };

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

const EXTENSIONS = ['zip', 'arj', 'lzh', 'zoo', 'ha', 'uc2', '7z'];

export const archivers = {
  title: 'Each archiver',
  sets: ['source', 'docs'],
  async run(sets, measure) {
    const compare = async (set, extension) => {
      const [builtin, program] = await all(
        // ZIP is built in by default, and that run is shared with other sections.
        measure.crush(set, extension, extension === 'zip' ? [] : ['--engine', 'builtin']),
        ifInstalled(measure.crush(set, extension, ['--engine', 'program'])),
      );
      const gain = builtin.plainBytes ? percent(1 - builtin.solidBytes / builtin.plainBytes) : '-';
      const own = [bytes(builtin.plainBytes), bytes(builtin.solidBytes), gain, seconds(builtin.seconds)];
      if (!program) return [...own, 'not installed'];
      return [
        ...own,
        ...[bytes(program.solidBytes), seconds(program.seconds)],
        atMost(builtin.solidBytes / program.solidBytes, 1.01),
        atMost(builtin.seconds / program.seconds, 2),
      ];
    };
    const figures = await table(
      ['Set', 'Archive', 'Plain', 'Solid', 'Gain', 's', 'Solid, by the program', 's', 'Size ratio', 'Time ratio'],
      sets.flatMap((set) => EXTENSIONS.map((type) => row([set.name, `.${type}`], () => compare(set, type)))),
    );
    return `${figures}\n\nRatios are of the built-in engine to the real program. Times are of the whole \`crush\` run.`;
  },
};

export const search = {
  title: 'Searching with -f',
  sets: ['office', 'docs', 'releases'],
  run(sets, measure) {
    const gain = async (set, archiver) => {
      const flags = [
        '-f',
        '--no-compare',
        '--archiver',
        archiver,
        ...(archiver === 'lha' ? ['--engine', 'builtin'] : []),
      ];
      const { search, solidBytes } = await measure.crush(set, archiver === 'lha' ? 'lzh' : archiver, flags, {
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
