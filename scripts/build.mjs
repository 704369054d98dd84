// Builds dist/: the bundles, the WebAssembly modules, undo.mjs, the manuals and, with --types, the declarations.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync } from 'node:zlib';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const sources = ['src', 'adapters'].flatMap((top) =>
  readdirSync(top, { recursive: true }).map((file) => join(top, file)),
);
const forNode = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning' };

/** Provides the module that src/tasks.d.ts declares. */
const taskTable = {
  name: 'tasks',
  setup({ onResolve, onLoad }) {
    const rows = sources
      .filter((file) => file.endsWith('.task.ts'))
      .map((file) => `'${basename(file, '.task.ts')}': () => import(${JSON.stringify(resolve(file))}),`);
    onResolve({ filter: /^crush:tasks$/ }, ({ path }) => ({ path, namespace: 'tasks' }));
    onLoad({ filter: /./, namespace: 'tasks' }, () => ({
      contents: `export const TASKS = {${rows.join('\n')}};`,
      resolveDir: '.',
    }));
  },
};

// One CommonJS file for each program: Node's ES module loader alone would take longer than a small run.
// What the source imports lazily still runs only when it is first needed.
async function buildPrograms() {
  const entries = ['src/worker.ts', 'src/cli/crush.ts', 'src/cli/uncrush.ts', 'src/cli/manuals.ts'];
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: entries.map((file) => ({ in: file, out: basename(file, '.ts') })),
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    packages: 'external',
    minify: true,
    define: { 'import.meta.url': '__filename' },
    plugins: [taskTable],
    write: false,
  });
  // bin/launch.js says why.
  for (const { path, text } of outputFiles) writeFileSync(path, text.replaceAll(/\bimport\("/g, 'importModule("'));
  // The pool wants an ES module.
  const entry =
    "import { createRequire } from 'node:module';\nexport default createRequire(import.meta.url)('../bin/launch.js')('worker').exports.runTask;\n";
  writeFileSync('dist/worker.js', entry);
}

async function buildLibrary() {
  const output = { outdir: 'dist', chunkNames: 'chunks/[name]-[hash]', splitting: true };
  await build({ ...forNode, ...output, entryPoints: ['src/index.ts'], format: 'esm', packages: 'external' });
}

// It travels in archives, so it is packed: brotli leaves it a tenth smaller there than deflate would.
async function buildUndo() {
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: ['src/cli/undo.ts'],
    format: 'esm',
    minify: true,
    write: false,
  });
  const lines = [
    '// Restores a CRUSH stream: node undo.mjs [--flat] [--overwrite] NAME.cru [destination]',
    '// Built from src/cli/undo.ts of crush-archiver (MIT licence), and packed with brotli.',
    "import { brotliDecompressSync } from 'node:zlib';",
    `const packed = Buffer.from('${brotliCompressSync(outputFiles[0].contents).toString('base64')}', 'base64');`,
    "await import('data:text/javascript;base64,' + brotliDecompressSync(packed).toString('base64'));",
  ];
  writeFileSync('dist/undo.mjs', `${lines.join('\n')}\n`);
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
  await createRequire(import.meta.url)('../dist/manuals.cjs').writeManuals('dist');
  rmSync('dist/manuals.cjs');
}

/** Without it the commands only start a little slower, so a failure here is not the build's. */
function keepBytecode() {
  const cwd = mkdtempSync(join(tmpdir(), 'crush-build-'));
  const env = { ...process.env, CRUSH: '', UNCRUSH: '' };
  const run = (...words) => spawnSync(process.execPath, [resolve('scripts/keep-bytecode.cjs'), ...words], { cwd, env });
  // Each run starts from the bytecode of the one before, and adds to it.
  run('crush', 'a.cru', resolve('samples'));
  run('crush', 'a.zip', resolve('samples'));
  run('uncrush', 'a.zip');
  run('uncrush', '-v', 'a.zip');
  rmSync(cwd, { recursive: true });
}

function buildTypes() {
  const options = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...options], { stdio: 'inherit' });
}

mkdirSync('dist', { recursive: true });
for (const name of readdirSync('dist')) {
  if (!name.endsWith('.wasm') && name !== 'types') rmSync(join('dist', name), { recursive: true });
}
await Promise.all([buildPrograms(), buildLibrary(), buildUndo()]);
for (const folder of sources.filter((file) => basename(file) === 'assembly')) await buildWasm(folder);
await buildManuals();
keepBytecode();
if (process.argv.includes('--types')) buildTypes();
