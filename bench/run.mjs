// Measures the built commands beside their peers, and prints Markdown tables. Progress goes to standard error.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Measurements } from './measurements.mjs';
import { stopPrograms } from './programs.mjs';
import { archivers, gains, search, tar } from './sections/archivers.mjs';
import { scale } from './sections/scale.mjs';
import { cru, max, zip } from './sections/sizes.mjs';
import { estimate, speed } from './sections/speed.mjs';
import { prepareSet, SET_NAMES } from './sets.mjs';
import { tally } from './table.mjs';

const SECTIONS = { zip, cru, max, tar, archivers, gains, search, estimate, speed, scale };
const WORK = fileURLToPath(new URL('work', import.meta.url));
const HELP = `npm run bench -- [section...] [options]

Sections: ${Object.keys(SECTIONS).join(', ')}; all of them by default.
  --set A,B      These sets in place of each section's own: ${SET_NAMES.join(', ')},
                 or the path of any folder
  --sets-in DIR  Take the sets from DIR instead of building them
  --office DIR   The Word documents; ../shared/office by default
  --work DIR     Where archives and restored trees go; bench/work by default
  --runs N       Times are the best of up to N runs (3)
  --shrink N     Make the inputs of "scale" N times smaller, for a quick look`;

function readArguments() {
  const text = { type: 'string' };
  const options = {
    set: text,
    'sets-in': text,
    office: text,
    work: text,
    runs: text,
    shrink: text,
    help: { type: 'boolean' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const unknown = positionals.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new Error(`there is no section "${unknown}"\n\n${HELP}`);
  const [runs, shrink] = [Number(values.runs ?? 3), Number(values.shrink ?? 1)];
  if (!(runs >= 1 && shrink >= 1)) throw new Error('--runs and --shrink take a number from 1 up');
  return { ...values, runs, shrink, sections: positionals.length > 0 ? positionals : Object.keys(SECTIONS) };
}

async function runSection(name, options, measure) {
  const section = SECTIONS[name];
  console.log(`## ${section.title}\n`);
  const sets = [];
  for (const setName of section.sets.length > 0 ? (options.set?.split(',') ?? section.sets) : []) {
    try {
      sets.push(await prepareSet(setName, { ...options, home: join(WORK, 'sets') }));
    } catch (error) {
      console.log(`Skipped ${setName}: ${error.message}\n`);
    }
  }
  const started = performance.now();
  console.log(`${await section.run(sets, measure, options)}\n`);
  console.error(`${name} took ${Math.round((performance.now() - started) / 1000)} s`);
}

async function main() {
  const options = readArguments();
  if (options.help) return console.log(HELP);
  mkdirSync(WORK, { recursive: true });
  const scratch = mkdtempSync(resolve(options.work ?? WORK, 'run-'));
  process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
  process.on('exit', () => {
    stopPrograms();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  });

  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`${machine}; Node ${process.version} on ${process.platform} ${process.arch}.`);
  console.log('Sizes are bytes and times are wall seconds.\n');
  const measure = new Measurements(scratch);
  for (const name of options.sections) await runSection(name, options, measure);
  console.log(`Targets met: ${tally.met} of ${tally.met + tally.missed}. Failed runs: ${tally.failed}.`);
  console.log(`Archives restored byte for byte: ${measure.roundTrips}.`);
  process.exitCode = tally.failed > 0 ? 1 : 0;
}

await main().catch((error) => {
  console.error(`bench: ${error.message}`);
  process.exitCode = 2;
});
