// Peak memory on huge inputs, and what ten times the input costs. Needs about 10 GB of disk.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { makeLargeFile, makeSmallFiles } from '../made-up.mjs';
import { CRUSH, execute, UNCRUSH } from '../programs.mjs';
import { setAt } from '../sets.mjs';
import { atMost, bytes, row, seconds, table } from '../table.mjs';

const PRELOAD = fileURLToPath(new URL('../peak-memory.cjs', import.meta.url));
const MiB = 2 ** 20;

const INPUTS = [
  { unit: 'small files', size: 300_000, memory: 768, make: (folder, count) => makeSmallFiles(folder, count, false) },
  {
    unit: 'files, all alike',
    size: 300_000,
    memory: 768,
    make: (folder, count) => makeSmallFiles(folder, count, true),
  },
  { unit: 'bytes in one file', size: 4100 * MiB, memory: 1024, make: makeLargeFile },
];

async function watch([node, ...command], cwd, peakFile) {
  // Otherwise the input is still being written to the disk during the run.
  await execute(['sync']);
  const env = { PEAK_MEMORY_FILE: peakFile };
  const run = await execute([node, '--require', PRELOAD, ...command, '--threads', '2'], { cwd, env });
  return { seconds: run.seconds, memory: Number(readFileSync(peakFile, 'utf8')) / 1024 };
}

async function packAndExtract(input, size, measure) {
  console.error(`scale: ${bytes(size)} ${input.unit}`);
  const [work, out] = [measure.newFolder(), measure.newFolder()];
  const [archive, peakFile] = [join(work, 'a.zip'), join(work, 'peak')];
  input.make(join(work, 'input'), size);
  const pack = await watch([...CRUSH, '-r', '--json', archive, 'input'], work, peakFile);
  const extract = await watch([...UNCRUSH, '-q', archive], out, peakFile);
  await measure.checkRestored(setAt(join(work, 'input')), out);
  await execute(['rm', '-rf', work]);
  return [pack, extract];
}

export const scale = {
  title: 'Scale: the default ZIP on two threads',
  sets: [],
  async run(_, measure, { shrink }) {
    const fullSize = (limit) => (shrink === 1 ? limit : undefined);
    const rows = [];
    for (const input of INPUTS) {
      const size = Math.ceil(input.size / shrink);
      const grow = async () => {
        const tenth = await packAndExtract(input, Math.ceil(size / 10), measure);
        return (await packAndExtract(input, size, measure)).flatMap((whole, step) => [
          atMost(whole.memory, fullSize(input.memory), Math.round),
          `${seconds(whole.seconds)} / ${seconds(tenth[step].seconds)}`,
          atMost(whole.seconds / tenth[step].seconds, fullSize(12), (times) => times.toFixed(1)),
        ]);
      };
      rows.push(await row([`${bytes(size)} ${input.unit}`], grow));
    }
    const columns = ['Packing', 'Extracting'].flatMap((step) => [`${step}, peak MiB`, 'All / a tenth, s', 'Ratio']);
    return table(['Input', ...columns], rows);
  },
};
