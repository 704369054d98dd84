// The size of the default ZIP and of the .cru archive.
import { SET_NAMES, SIX_SETS } from '../sets.mjs';
import { all, atLeast, atMost, bytes, ifInstalled, percent, row, seconds, table } from '../table.mjs';

const ZIP_SAVINGS = { office: 0.6, manpages: 0.47, source: 0.22, docs: 0.35, releases: 0.88, binaries: 0.45 };

/** The targets are set for the six sets only. */
const onSix = (set, limit) => (SIX_SETS.includes(set.name) ? limit : undefined);

export const zip = {
  title: 'The default ZIP',
  sets: SET_NAMES,
  run: (sets, measure) =>
    table(
      ['Set', 'Files', 'Original', '`zip -9ry`', '`crush -r`', 'Smaller by', 'zip, s', 'crush, s'],
      sets.map((set) =>
        row([set.name], async () => {
          const [ours, peer] = await all(measure.crush(set, 'zip'), measure.peer(set, 'zip -9ry'));
          return [
            ...[ours.files, ours.originalBytes, peer.bytes, ours.bytes].map(bytes),
            atLeast(1 - ours.bytes / peer.bytes, ZIP_SAVINGS[set.name], percent),
            ...[peer.seconds, ours.seconds].map(seconds),
          ];
        }),
      ),
    ),
};

export const cru = {
  title: 'The .cru archive',
  sets: SET_NAMES,
  async run(sets, measure) {
    const ratios = [];
    const rows = await Promise.all(
      sets.map((set) =>
        row([set.name], async () => {
          const [ours, peer] = await all(measure.crush(set, 'cru'), measure.peer(set, '7zz -mx9'));
          if (SIX_SETS.includes(set.name)) ratios.push(ours.bytes / peer.bytes);
          const size = atMost(ours.bytes / peer.bytes, onSix(set, 1.01));
          return [bytes(peer.bytes), bytes(ours.bytes), size, seconds(peer.seconds), seconds(ours.seconds)];
        }),
      ),
    );
    if (ratios.length === SIX_SETS.length) {
      const mean = ratios.reduce((product, next) => product * next) ** (1 / ratios.length);
      rows.push(['Geometric mean of the first six', '', '', atMost(mean, 0.72)]);
    }
    return table(['Set', '`7zz -mx9`', '`.cru`', 'Ratio', '7zz, s', 'crush, s'], rows);
  },
};

const STRONGEST = ['zpaq -m5', '7zz -mx9', 'kanzi -l9', 'precomp'];

export const max = {
  title: 'The .cru archive with --max',
  sets: SIX_SETS,
  run: (sets, measure) =>
    table(
      [
        'Set',
        ...STRONGEST.map((name) => `\`${name}\``),
        '`--max`',
        'To the smallest',
        'zpaq, s',
        'crush, s',
        'Time ratio',
      ],
      sets.map((set) =>
        row([set.name], async () => {
          const [ours, zpaq, ...others] = await all(
            measure.crush(set, 'cru', ['--max']),
            measure.peer(set, STRONGEST[0]),
            ...STRONGEST.slice(1).map((name) => ifInstalled(measure.peer(set, name))),
          );
          const peers = [zpaq, ...others];
          const smallest = Math.min(...peers.map((peer) => peer?.bytes ?? Infinity));
          return [
            ...peers.map((peer) => (peer ? bytes(peer.bytes) : 'not installed')),
            bytes(ours.bytes),
            // A missing peer might have been the smallest.
            atMost(ours.bytes / smallest, peers.every(Boolean) ? onSix(set, 0.97) : undefined),
            ...[zpaq.seconds, ours.seconds].map(seconds),
            atMost(ours.seconds / zpaq.seconds, onSix(set, 1)),
          ];
        }),
      ),
    ),
};
