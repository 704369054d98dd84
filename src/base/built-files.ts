import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The path of a file in `dist/`, wherever the package is installed. */
export function builtFile(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/${name}`);
}

const compiled = new Map<string, WebAssembly.Module>();

/** The module built from `<name>/assembly/index.ts`. */
export function wasmModule(name: string): WebAssembly.Module {
  const module = compiled.get(name) ?? new WebAssembly.Module(readFileSync(builtFile(`${name}.wasm`)));
  compiled.set(name, module);
  return module;
}
