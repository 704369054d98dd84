// Time beside the peers, start-up time, and how well --estimate predicts.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { alone, CRUSH, execute, need, UNCRUSH } from '../programs.mjs';
import { SET_NAMES } from '../sets.mjs';
import { atMost, bytes, percent, row, seconds, table } from '../table.mjs';

/** A pair is not run again once it has taken this long: noise matters less in long runs. */
const PAIR_SECONDS = 70;
const START_UP_RUNS = 15;

/** The best time of each, running them in turn. */
async function bestTimes(runs, contestants) {
  const times = contestants.map(() => []);
  const spent = () => times.flat().reduce((sum, time) => sum + time, 0);
  for (let attempt = 0; attempt < runs && spent() < PAIR_SECONDS; attempt++) {
    for (const [at, contestant] of contestants.entries()) times[at].push((await contestant(attempt)).seconds);
  }
  return times.map((list) => Math.min(...list));
}

function races(set, measure) {
  const ours =
    (extension, ...flags) =>
    (attempt) =>
      measure.crush(set, extension, flags, { attempt });
  const peer = (name) => (attempt) => measure.peer(set, name, attempt);
  const extract = (command, packed) => async () => {
    const { archive } = await packed(0);
    const cwd = measure.newFolder();
    // The files stay until the end: deleting them would keep the disk busy during the next run.
    return alone(() => execute([...command, '-q', archive], { cwd }));
  };
  const unzip = () => {
    need('unzip');
    return extract(['unzip'], peer('zip -9ry'))();
  };
  return [
    ['`crush -r`', '`zip -9ry`', 0.6, ours('zip'), peer('zip -9ry')],
    ['`crush -r --no-compare`', '`zip -ry`', 1, ours('zip', '--no-compare'), peer('zip -ry')],
    ['`crush -r --fast` to .cru', '`tar czf`', 0.5, ours('cru', '--fast'), peer('tar czf')],
    ['`crush -r` to .cru', '`7zz -mx9`', 1.25, ours('cru'), peer('7zz -mx9')],
    ['`uncrush` of the ZIP', '`unzip` of the plain one', 1.25, extract(UNCRUSH, ours('zip')), unzip],
  ];
}

async function raceRows(set, measure, runs) {
  const onLarge = (limit) => (set.name === 'large' ? limit : undefined);
  const rows = [];
  for (const [ourName, peerName, limit, ...contestants] of races(set, measure)) {
    const race = async () => {
      const [ours, peer] = await bestTimes(runs, contestants);
      return [seconds(ours), seconds(peer), atMost(ours / peer, onLarge(limit))];
    };
    rows.push(await row([set.name, ourName, peerName], race));
  }
  const fastSize = async () => {
    const [ours, peer] = [await measure.crush(set, 'cru', ['--fast']), await measure.peer(set, 'zstd -3')];
    return [bytes(ours.bytes), bytes(peer.bytes), atMost(ours.bytes / peer.bytes, onLarge(1))];
  };
  return [...rows, await row([set.name, 'Size of that `--fast` .cru', '`tar | zstd -3`'], fastSize)];
}

async function startUpTable(measure) {
  const cwd = measure.newFolder();
  const files = Array.from({ length: 10 }, (_, n) => `note-${n}.txt`);
  for (const file of files) writeFileSync(join(cwd, file), `This is ${file}, one of ten small files.\n`.repeat(20));
  const milliseconds = (time) => `${Math.round(time * 1000)} ms`;
  const commands = {
    '`crush --help`': [...CRUSH, '--help'],
    '`crush` of ten small files': [...CRUSH, '-y', 'ten.zip', ...files],
    '`uncrush -v` from their index': [...UNCRUSH, '-v', 'ten.cri'],
  };
  const rows = [];
  for (const [name, command] of Object.entries(commands)) {
    const contestants = [command, [process.execPath, '-e', '0']].map(
      (next) => () => alone(() => execute(next, { cwd })),
    );
    const race = async () => {
      const [ours, bare] = await bestTimes(START_UP_RUNS, contestants);
      return [milliseconds(ours), milliseconds(bare), atMost(ours - bare, 0.1, milliseconds)];
    };
    rows.push(await row([name], race));
  }
  return table(['Start-up', 'Time', '`node -e 0`', 'Difference'], rows);
}

export const speed = {
  title: 'Speed',
  sets: ['large'],
  async run(sets, measure, { runs }) {
    const rows = [];
    for (const set of sets) rows.push(...(await raceRows(set, measure, runs)));
    return `${await table(['Set', 'Ours', 'Peer', 'Ours', 'Peer', 'Ratio'], rows)}\n\n${await startUpTable(measure)}`;
  },
};

export const estimate = {
  title: 'The error of --estimate',
  sets: SET_NAMES,
  run(sets, measure) {
    const error = (guess, truth) => `${guess >= truth ? '+' : ''}${percent(guess / truth - 1)}`;
    const compare = async (set, extension) => {
      const real = await measure.crush(set, extension);
      const command = [...CRUSH, '-r', '--estimate', '--json', join(measure.newFolder(), `a.${extension}`), set.base];
      const run = await alone(() => execute(command, { cwd: set.parent }));
      const { estimatedBytes, estimatedSeconds } = JSON.parse(run.stdout);
      return [
        ...[bytes(estimatedBytes), bytes(real.bytes), error(estimatedBytes, real.bytes)],
        ...[seconds(estimatedSeconds), seconds(real.seconds), error(estimatedSeconds, real.seconds)],
        seconds(run.seconds),
      ];
    };
    return table(
      ['Set', 'Archive', 'Estimated', 'Real', 'Error', 'Estimated, s', 'Real, s', 'Error', 'Estimating, s'],
      sets.flatMap((set) => ['zip', 'cru'].map((type) => row([set.name, `.${type}`], () => compare(set, type)))),
    );
  },
};
