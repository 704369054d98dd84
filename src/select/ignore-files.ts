import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import type ignore from 'ignore';
import { diskPath, nameFromBytes } from '../base/names.ts';
import { exists } from './disk.ts';
import { childPath } from './stored-name.ts';

/** One ignore file, seen from a folder at or below its own. */
interface Layer {
  rules: ignore.Ignore;
  /** The way from the file's folder to this one. */
  way: string;
  /** CVS's rules hold for one folder only. */
  inherited: boolean;
}

const IGNORE_FILES = ['.gitignore', '.hgignore', '.bzrignore', '.cvsignore'];

/** The ignore files that hold in one folder, by git's rules: the nearest one that mentions a name decides. */
export class IgnoreRules {
  /** Nearest first. */
  readonly #layers: readonly Layer[];

  constructor(layers: readonly Layer[] = []) {
    this.#layers = layers;
  }

  /** What a folder inherits from the git repository around it; nothing if it is itself ignored, and yet was named. */
  static above(folder: string): IgnoreRules {
    let top = folder;
    while (!exists(join(top, '.git'))) {
      if (dirname(top) === top) return new IgnoreRules();
      top = dirname(top);
    }
    let rules = new IgnoreRules();
    for (const name of folder.slice(top.length).split(sep).filter(Boolean)) {
      rules = rules.withFilesOf(top, ['.git', '.gitignore']);
      if (rules.ignores(name, true)) return new IgnoreRules();
      rules = rules.below(name);
      top = join(top, name);
    }
    return rules;
  }

  /** `names` is what the folder holds. */
  withFilesOf(folder: string, names: readonly string[]): IgnoreRules {
    const files = IGNORE_FILES.filter((file) => names.includes(file));
    const isTop = names.includes('.git') && exists(join(folder, '.git'));
    if (isTop) files.push('.git/info/exclude');
    const layers = files.map((file) => ({
      rules: newRules().add(patternsIn(join(folder, file))),
      way: '',
      inherited: file !== '.cvsignore',
    }));
    return new IgnoreRules(isTop ? layers : [...layers, ...this.#layers]);
  }

  ignores(name: string, isFolder: boolean): boolean {
    for (const { rules, way } of this.#layers) {
      const { ignored, unignored } = rules.test(childPath(way, isFolder ? `${name}/` : name));
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  below(name: string): IgnoreRules {
    const layers = this.#layers.filter(({ inherited }) => inherited);
    return new IgnoreRules(
      layers.map((layer) => {
        const way = childPath(layer.way, name);
        if (!layer.rules.ignores(`${way}/`)) return { ...layer, way };
        // A nearer file has brought this folder back, and the library would go on ignoring all that is in it.
        const rules = newRules().add([layer.rules, `!/${way.replace(/[\\*?[\]]/g, '\\$&')}/`]);
        return { ...layer, rules, way };
      }),
    );
  }
}

function newRules(): ignore.Ignore {
  const library: typeof ignore = createRequire(import.meta.url)('ignore');
  return library({ ignorecase: false, allowRelativePaths: true });
}

function patternsIn(file: string): string {
  try {
    const text = statSync(diskPath(file)).isFile() ? nameFromBytes(readFileSync(diskPath(file))) : '';
    if (!file.endsWith('.hgignore')) return text;
    // Mercurial's other sections hold regular expressions.
    return text
      .split(/^(?=syntax:)/m)
      .filter((section) => /^syntax:\s*glob/.test(section))
      .join('');
  } catch {
    // As in git, a file that cannot be read ignores nothing.
    return '';
  }
}
