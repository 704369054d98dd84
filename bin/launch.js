// Runs a bundle with the bytecode that the build kept for it, which takes a third off a small run.
// V8 ignores bytecode from another version of Node.
const { readFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { join } = require('node:path');
const { Script } = require('node:vm');

function cacheOf(filename) {
  try {
    return readFileSync(`${filename}.cache`);
  } catch {
    return undefined;
  }
}

module.exports = function launch(name) {
  const filename = join(__dirname, '..', 'dist', `${name}.cjs`);
  const source = `(function (module, require, __filename, importModule) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData: cacheOf(filename) });
  const bundle = {};
  // Code from a cache has no loader of its own, so the build turns its `import()` into this.
  script.runInThisContext()(bundle, createRequire(filename), filename, (specifier) => import(specifier));
  return { script, exports: bundle.exports };
};
