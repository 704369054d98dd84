import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The path of a file in `dist/`, wherever the package is installed. */
export function builtFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/${name}`);
}

const compiled = new Map<string, WebAssembly.Module>();

/** Compiles a module once a thread. `specifier` is what `require` would be given. */
export function compileWasm(specifier: string): WebAssembly.Module {
  const module =
    compiled.get(specifier) ?? new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(specifier)));
  compiled.set(specifier, module);
  return module;
}

/** The module built from `<name>/assembly/index.ts`. */
export function wasmModule(name: string): WebAssembly.Module {
  return compileWasm(`#dist/${name}.wasm`);
}
