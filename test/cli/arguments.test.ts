import { describe, expect, it } from 'vitest';
import { oppositeName } from '../../src/cli/arguments/option.ts';
import { readRequest, readVariable } from '../../src/cli/arguments/request.ts';
import { splitLine } from '../../src/cli/arguments/split-line.ts';
import { refuseTarHabit } from '../../src/cli/arguments/tar-habit.ts';
import { allOptions } from '../../src/cli/arguments/words.ts';
import { CRUSH } from '../../src/cli/crush/command.ts';
import { toPackOptions } from '../../src/cli/crush/settings.ts';
import { UNCRUSH } from '../../src/cli/uncrush/command.ts';
import { toUnpackOptions } from '../../src/cli/uncrush/settings.ts';

function request(command, line, { variable, paths = [], windows = false } = {}) {
  const surroundings = { windows, exists: (path) => paths.includes(path) };
  return readRequest(command, splitLine(line), readVariable(command, variable), surroundings);
}
const packing = (line, machine) => toPackOptions(request(CRUSH, line, machine).settings);
const unpacking = (line, machine) => toUnpackOptions(request(UNCRUSH, line, machine).settings);
const pathspec = (text) => ({ kind: 'pathspec', text });

function refusal(read) {
  try {
    read();
  } catch (error) {
    return `${error.code}: ${error.message}; ${error.hint}`;
  }
}

describe('crush', () => {
  it.each([
    ['-rca a', { recursive: true, compare: true, index: true }],
    ['a -mnsy', { move: true, noPaths: true, saveSpace: true, overwrite: true }],
    ['-ft a', { search: 5, threshold: 5, compare: true }],
    ['-f100t10rC3i2 a', { search: 100, threshold: 10, recursive: true, barColor: 3, display: 'graph-with-files' }],
    ['-jCc a', { archiver: 'arj', color: false, compare: true }],
    ['-ert a', { compareExisting: true, recursive: true, threshold: 5 }],
    ['-r2 a', { recursive: true, clock24: true }],
    ['-r:.LASTBAC []', { recursive: true, dateRanges: [':.LASTBAC'], archive: '[]' }],
    ['-:y-2:-5 -!:=-1 --dates -3 --outside-dates=5jan a', { dateRanges: [':y-2:-5', '!:=-1', ':-3', '!:5jan'] }],
    ['--best a', { best: [], archive: 'a' }],
    ['--best=zip,xz a', { best: ['zip', 'xz'] }],
    ['--checkpoint a', { checkpoint: 10, archive: 'a' }],
    ['--block-size 1.5MiB --memory=2g --threads 3 a', { blockSize: 1.5 * 2 ** 20, memory: 2 ** 31, threads: 3 }],
    ['--warning=no-timestamp --warning no-index a', { warningWords: ['no-timestamp', 'no-index'] }],
    ['-t 2024 b', { threshold: 5, archive: '2024' }],
    ['-tr 10 b', { threshold: 5, archive: '10' }],
    ['--best zip b', { best: [], archive: 'zip' }],
    ['--comment -r a', { comment: '-r' }],
    ['--transform s/a/b/ --transform=s/=/c/ a', { transforms: ['s/a/b/', 's/=/c/'] }],
    ['- b', { archive: '-', choices: [pathspec('b')] }],
    ['-- -r @list --help', { archive: '-r', choices: [pathspec('@list'), pathspec('--help')] }],
    ['-q a', { loserUnseen: true }],
    ['-q --json a', { loserUnseen: false }],
  ])('reads %s', (line, expected) => {
    expect(packing(line)).toMatchObject(expected);
  });

  it('knows the letters of the archivers', () => {
    expect([...'jolhu'].map((letter) => packing(`-${letter} a`).archiver)).toEqual(['arj', 'zoo', 'lha', 'ha', 'uc2']);
  });

  it("keeps the order of what chooses files, with tar's switches as they stood", () => {
    const line =
      'a one --exclude A --directory d @l -rx*.TMP -x @m --anchored --no-wildcards --exclude=B --null --files-from -';
    expect(packing(line).choices).toEqual([
      pathspec('one'),
      { kind: 'exclude', pattern: 'A' },
      { kind: 'directory', path: 'd' },
      { kind: 'response-file', file: 'l' },
      { kind: 'except', text: '*.TMP' },
      { kind: 'except', text: '@m' },
      { kind: 'exclude', pattern: 'B', anchored: true, wildcards: false },
      { kind: 'files-from', file: '-', null: true },
    ]);
  });

  it('takes a file called @list as that file', () => {
    expect(packing('a @list', { paths: ['@list'] }).choices).toEqual([pathspec('@list')]);
  });

  it('reads /r as -r only where it cannot be a path', () => {
    expect(packing('/rc /:1/2/94 a')).toMatchObject({ recursive: true, compare: true, dateRanges: [':1/2/94'] });
    expect(packing('a /r').choices).toEqual([pathspec('/r')]);
    expect(packing('/r a', { paths: ['/r'] }).archive).toBe('/r');
    expect(packing('/xfs/new.zip a', { paths: ['/xfs'] }).archive).toBe('/xfs/new.zip');
    expect(packing('/new.zip a').archive).toBe('/new.zip');
    expect(packing('a /r', { windows: true }).recursive).toBe(true);
    expect(packing('a', { variable: '/r', paths: ['/r'] }).recursive).toBe(true);
  });

  it('lets the command line override the variable', () => {
    const variable = '-jt10 -x*.bak --comment "two words" --no-index';
    expect(packing('a', { variable })).toMatchObject({ archiver: 'arj', comment: 'two words', index: false });
    expect(packing('-la --no-compare --no-except a', { variable })).toMatchObject({
      archiver: 'lha',
      index: true,
      compare: false,
      threshold: undefined,
      choices: [],
    });
  });

  it.each([
    ['--recusrive a', 'unknown option --recusrive; did you mean --recursive?'],
    ['--no-colour a', 'did you mean --no-color?'],
    ['--repro a', 'did you mean --reproducible?'],
    ['-best a', 'unknown option -b in -best; did you mean --best?'],
    ['--no-vrify a', 'did you mean --no-verify?'],
    ['--no-seek a', '--help lists the options'],
    ['--xform s/a/b/ a', 'did you mean --transform?'],
    ['--warning=no-such-key a', '--warning cannot be "no-such-key"'],
    ['-rt 10 a b', 'write -t10, or ./10'],
    ['--best zip,xz a b', 'write --best=zip,xz'],
    ['--checkpoint 5 a', 'write --checkpoint=5'],
    ['-9 a', 'did you mean --max?'],
    ['-rk a', 'unknown option -k in -rk; crush --help'],
    ['--move=yes a', '--move takes no value'],
    ['a --threads', '--threads needs a value; write --threads N'],
    ['a -x', '-x needs a value'],
    ['--threads 0 a', '--threads cannot be "0"; give a whole number from 1 to 1024'],
    ['-C8 a', 'from 0 to 7'],
    ['-t101 a', 'from 0 to 100'],
    ['--memory lots a', 'a size such as'],
    ['--engine fast a', 'give auto, program or builtin'],
    ['-v --list-archivers a', '--list-archivers and -v cannot be used together'],
  ])('answers %s', (line, message) => {
    expect(refusal(() => packing(line))).toContain(message);
  });

  it.each(['-k', 'word', '--threads 0', '--comment "open'])('names the variable that holds %s', (variable) => {
    expect(refusal(() => packing('a', { variable }))).toContain('BAD_OPTION: in the CRUSH environment variable');
  });

  it('hands its options on, as to the jobs of a batch', () => {
    const { options } = request(CRUSH, '-rv --max first');
    const job = readRequest(CRUSH, ['--no-recursive', 'second'], options, { windows: false, exists: () => false });
    expect(job.mode).toBe(CRUSH.defaultMode);
    expect(job.settings).toEqual({ archive: 'second', effort: 'max', operands: [], choices: [] });
  });
});

describe('uncrush', () => {
  it.each([
    ['-ioq a', { flat: true, overwrite: true, quiet: true }],
    ['-2eIz a', { clock24: true }],
    ['-u a', { only: 'newer' }],
    ['-a a', { only: 'new' }],
    ['a out/ *.txt docs/', { destination: 'out/', choices: [pathspec('*.txt'), pathspec('docs/')] }],
    ['a MYDOC\\HOME\\', { destination: 'MYDOC/HOME/', choices: [] }],
    ['a docs/ --directory out', { destination: 'out', choices: [pathspec('docs/')] }],
    ['--backup a', { backup: 'existing', archive: 'a' }],
    ['-o --keep-old-files a', { overwrite: undefined, keepOldFiles: true }],
    ['--no-same-owner --no-same-permissions a', { sameOwner: false, samePermissions: false }],
  ])('reads %s', (line, expected) => {
    expect(unpacking(line)).toMatchObject(expected);
  });
});

describe.each([CRUSH, UNCRUSH])('the table of $name', (command) => {
  const options = allOptions(command);

  it('has no name twice, and an option for each mode', () => {
    const names = options.flatMap(({ long }) => [long, oppositeName(long)]);
    expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
    expect(names).toEqual(expect.arrayContaining(command.modes.map((mode) => mode.option)));
  });

  it('can switch off whatever the variable switches on', () => {
    for (const { long, value, off } of options) {
      const sample = Array.isArray(value?.offers) ? value.offers[0] : '1';
      const variable = value ? `--${long}=${sample}` : `--${long}`;
      const { mode, settings } = request(command, `--${oppositeName(long)} a`, { variable });
      expect(mode, long).toBe(command.defaultMode);
      expect(settings, long).toEqual({ ...command.defaults(), archive: 'a', ...off });
    }
  });
});

it.each([
  ['crush -cvf x.tar dir', 'crush x.tar FOLDER'],
  ['crush czf x.tgz dir', 'crush x.tgz FOLDER'],
  ['crush -xvf x.tar.gz', 'uncrush x.tar.gz'],
  ['uncrush -tf x.tar', 'uncrush -v x.tar'],
  ['crush x.tar -C dir .', '--directory dir'],
  ['crush -C x.tar dir', undefined],
  ['crush backup -C dir', undefined],
  ['crush -cf x.tar dir', undefined],
  ['crush -c -v -f x.tar dir', undefined],
  ['crush -ctf backup x.tar', undefined],
])('knows whether %s is a habit from tar', (line, hint) => {
  const [name, ...args] = line.split(' ');
  expect(refusal(() => refuseTarHabit(name, args))).toEqual(hint && expect.stringContaining(hint));
});
