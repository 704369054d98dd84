// Builds dist/: the bundles, the WebAssembly modules, undo.mjs, the manuals and, with --types, the declarations.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const sources = ['src', 'adapters'].flatMap((top) =>
  readdirSync(top, { recursive: true }).map((file) => join(top, file)),
);
const forNode = { bundle: true, platform: 'node', format: 'esm', target: 'node20.19', logLevel: 'warning' };

// Bundled, because loading a few hundred modules one by one would double the start-up time.
async function buildBundles() {
  const tasks = sources.filter((file) => file.endsWith('.task.ts'));
  const entries = [
    'src/index.ts',
    'src/worker.ts',
    'src/cli/crush.ts',
    'src/cli/uncrush.ts',
    'src/cli/manuals.ts',
    ...tasks,
  ].filter(existsSync);
  await build({
    ...forNode,
    entryPoints: entries.map((file) => ({ in: file, out: basename(file, '.ts') })),
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    splitting: true,
    packages: 'external',
  });
}

async function buildUndo() {
  if (!existsSync('src/cli/undo.ts')) return;
  await build({ ...forNode, entryPoints: ['src/cli/undo.ts'], outfile: 'dist/undo.mjs', minify: true });
}

async function buildWasm(folder) {
  const target = join('dist', `${basename(dirname(folder))}.wasm`);
  const changed = Math.max(...readdirSync(folder).map((file) => statSync(join(folder, file)).mtimeMs));
  if (existsSync(target) && statSync(target).mtimeMs > changed) return;
  const { main } = await import('assemblyscript/asc');
  const options = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
  const { error, stderr } = await main([join(folder, 'index.ts'), '--outFile', target, ...options]);
  if (error) throw new Error(`cannot build ${target}:\n${stderr}`);
}

async function buildManuals() {
  if (!existsSync('dist/manuals.js')) return;
  const { writeManuals } = await import(pathToFileURL('dist/manuals.js').href);
  await writeManuals('dist');
}

function buildTypes() {
  const options = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...options], { stdio: 'inherit' });
}

mkdirSync('dist', { recursive: true });
for (const name of readdirSync('dist')) {
  if (!name.endsWith('.wasm') && name !== 'types') rmSync(join('dist', name), { recursive: true });
}
await Promise.all([buildBundles(), buildUndo()]);
for (const folder of sources.filter((file) => basename(file) === 'assembly')) await buildWasm(folder);
await buildManuals();
if (process.argv.includes('--types')) buildTypes();
