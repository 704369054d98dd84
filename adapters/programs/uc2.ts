import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Reader, type Writer } from './engine.ts';
import { findProgram } from './find.ts';
import { staysInside } from './paths.ts';
import { unsafeForProgram } from './read.ts';
import { TREE, type Workshop } from './workshop.ts';

const LEVELS = { fast: '-TF', normal: '-TST', max: '-TST' };
const SETTINGS = 'AIP-NL.INI';
const DOSBOX_SETTINGS = `[cpu]
core=dynamic
cycles=max
[mixer]
nosound=true
[midi]
mididevice=none
[serial]
serial1=disabled
serial2=disabled
[ipx]
ipx=false
`;
const SHORT_NAME = /^[A-Z0-9!#$%&'()@^_`{}~-]{1,8}(\.[A-Z0-9!#$%&'()@^_`{}~-]{1,3})?$/;
/** UC.EXE renames the devices of DOS, and skips the names that it reserves. */
const RESERVED = /^((CON|PRN|AUX|NUL|CLOCK\$|(COM|LPT)\d)(\.|$)|U\$~)/;

const ucExe: Writer & Reader = {
  find() {
    const named = process.env.CRUSH_UC2;
    const isThere = named && fs.statSync(named, { throwIfNoEntry: false })?.isFile();
    return isThere && findProgram('dosbox') ? resolve(named) : undefined;
  },
  keeps: { name: ({ path }) => path.split('/').every((name) => SHORT_NAME.test(name) && !RESERVED.test(name)) },
  // Without the dictionary inside UC.EXE, so that the archive opens where no UC2 program is installed.
  create: (shop, _, effort) => runInDosbox(shop, `A -S -F ${LEVELS[effort]} E:\\A.UC2 *.*`, ['set UC2_PUC=ON']),
  extract: (shop) => runInDosbox(shop, 'E -S -F E:\\A.UC2'),
};

const unuc2: Reader = {
  find: () => findProgram('unuc2'),
  async extract(shop) {
    // It does not clean names, and may read other ones from a crafted directory than we do.
    await shop.run(['-l', '-1', shop.beside()], { stdout: shop.path('LISTING') });
    const names = fs.readFileSync(shop.path('LISTING'), 'utf8').split('\n');
    const unsafe = names.find((name) => !staysInside(name));
    if (unsafe !== undefined) throw unsafeForProgram(unsafe);
    // It exits with status 0 from a damaged member.
    const { usedStandardError } = await shop.run(['-f', '-d', '.', shop.beside()]);
    if (usedStandardError) throw shop.failure('found damage');
  },
};

/** The workshop is drive E:, which the settings that circulate with UC.EXE name. DOS sees nothing outside it. */
async function runInDosbox(shop: Workshop, args: string, setup: string[] = []): Promise<void> {
  installIn(shop);
  const levels = Array.from({ length: 255 }, (_, below) => `if errorlevel ${below + 1} set L=${below + 1}`);
  const run = [...setup, `cd \\${TREE}`, `E:\\ULTRACMP\\UC.EXE ${args} > E:\\LOG.TXT`];
  const script = ['@echo off', ...run, 'set L=0', ...levels, 'echo %L% > E:\\LEVEL.TXT', 'exit', ''];
  fs.writeFileSync(shop.path('RUN.BAT'), script.join('\r\n'));
  fs.writeFileSync(shop.path('BOX.CNF'), DOSBOX_SETTINGS);
  await shop.run(['-conf', 'BOX.CNF', '-c', 'mount e .', '-c', 'e:', '-c', 'RUN.BAT'], {
    program: findProgram('dosbox') ?? 'dosbox',
    cwd: shop.path(),
    env: { SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy' },
  });
  const written = (name: string): string =>
    fs.existsSync(shop.path(name)) ? fs.readFileSync(shop.path(name), 'latin1').trim() : '';
  // DOSBox exits with status 0 whatever happened in it.
  const level = written('LEVEL.TXT');
  shop.output = written('LOG.TXT') || shop.output;
  if (level !== '0') throw shop.failure(level ? `failed with status ${level}` : 'did not finish under DOSBox');
  // DOSBox creates files in capitals.
  if (fs.existsSync(shop.path('A.UC2'))) fs.renameSync(shop.path('A.UC2'), shop.path(shop.archive));
}

/** A copy, because UC.EXE rewrites itself and its settings. It hangs if their folder for work files does not exist. */
function installIn(shop: Workshop): void {
  fs.mkdirSync(shop.path('ULTRACMP'));
  fs.writeFileSync(shop.path('ULTRACMP', 'UC.EXE'), fs.readFileSync(shop.program));
  const home = dirname(shop.program);
  const name = fs.readdirSync(home).find((found) => found.toUpperCase() === SETTINGS);
  if (name === undefined) throw shop.failure(`needs its ${SETTINGS} beside it`);
  const settings = fs.readFileSync(join(home, name), 'latin1').replace(/^(\s*TEMPORARY-FILES\s*=).*/im, '$1 E:');
  fs.writeFileSync(shop.path('ULTRACMP', SETTINGS), settings, 'latin1');
}

export function uc2Program(adapter: Adapter): ProgramEngine {
  return new ExternalEngine(adapter, {
    writers: [ucExe],
    readers: [unuc2, ucExe],
    howToGet: 'install DOSBox, and set CRUSH_UC2 to the path of UC.EXE',
    howToGetReader: 'install unuc2, or install DOSBox and set CRUSH_UC2 to the path of UC.EXE',
    patienceSeconds: 60,
  });
}
