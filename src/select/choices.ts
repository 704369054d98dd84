import { dirname, resolve } from 'node:path';
import { CrushError } from '../base/errors.ts';
import { LIMITS } from '../base/limits.ts';
import { isUnicode, nameFromBytes } from '../base/names.ts';
import { exists, locate, realPath } from './disk.ts';
import { unescapeName } from './escapes.ts';
import type { Choice, MatchSwitches } from './options.ts';
import { findFile } from './pathspec.ts';
import type { Pathspec } from './patterns.ts';
import { type ListItem, parseResponseLine } from './response-file.ts';
import { type Line, lineError, readLines, readList, type TextSettings, unknownEncoding } from './text-lines.ts';

export interface PlacedPathspec extends Pathspec {
  /** Where it starts: the working folder, or the latest `--directory`. */
  folder: string;
  /** If it came from a list. */
  line?: Line | undefined;
  byTar?: MatchSwitches | undefined;
}

/** The choices, with every list read. */
export interface Wishes {
  pathspecs: PlacedPathspec[];
  /** Nothing was named, which means all files. An empty list names nothing, and means nothing. */
  everything: boolean;
  /** `-x` */
  exceptions: PlacedPathspec[];
  /** `--exclude` */
  excludes: (MatchSwitches & { pattern: string })[];
  /** The last `--directory`, or the working folder. */
  folder: string;
  /** Every `--directory`. */
  folders: string[];
}

export async function readChoices(choices: readonly Choice[], settings: TextSettings): Promise<Wishes> {
  const reader = new ChoiceReader(settings);
  for (const choice of choices) await reader.take(choice);
  const { wishes } = reader;
  wishes.everything &&= wishes.pathspecs.length === 0;
  return wishes;
}

class ChoiceReader {
  readonly wishes: Wishes;
  readonly #settings: TextSettings;
  /** The response files that are being read, outermost first. */
  readonly #open: string[] = [];

  constructor(settings: TextSettings) {
    this.#settings = settings;
    this.wishes = { pathspecs: [], everything: true, exceptions: [], excludes: [], folder: settings.cwd, folders: [] };
  }

  async take(choice: Choice): Promise<void> {
    switch (choice.kind) {
      case 'pathspec':
        this.wishes.pathspecs.push({
          text: choice.text,
          byTar: choice.byTar,
          literal: false,
          folder: this.wishes.folder,
        });
        return;
      case 'except':
        if (choice.text.startsWith('@')) return this.#responseFile(choice.text.slice(1), true);
        return this.#add({ ...choice, literal: false });
      case 'directory':
        return this.#add({ kind: 'directory', text: choice.path });
      case 'response-file': {
        const before = this.wishes.exceptions.length;
        await this.#responseFile(choice.file, false);
        this.wishes.everything &&= this.wishes.exceptions.length > before;
        return;
      }
      case 'files-from':
        this.wishes.everything = false;
        return choice.null ? this.#nullList(choice.file) : this.#tarList(choice.file);
      case 'exclude':
        this.wishes.excludes.push(choice);
        return;
      case 'exclude-from':
        for (const { text } of await readLines(choice.file, this.#settings)) {
          this.wishes.excludes.push({ ...choice, pattern: text.trimEnd() });
        }
    }
  }

  #add(item: ListItem, line?: Line): void {
    const { wishes } = this;
    if (item.kind === 'pathspec' || item.kind === 'except') {
      const list = item.kind === 'except' ? wishes.exceptions : wishes.pathspecs;
      list.push({ text: item.text, literal: item.literal, folder: wishes.folder, line });
    } else {
      wishes.folder = findFile(wishes.folder, item.text) ?? locate(wishes.folder, item.text);
      wishes.folders.push(wishes.folder);
    }
  }

  async #responseFile(name: string, excepting: boolean, from?: Line): Promise<void> {
    const file = this.#findList(name, from);
    const identity = file === '-' ? file : realPath(resolve(this.#settings.cwd, file));
    if (from && (this.#open.includes(identity) || this.#open.length >= LIMITS.responseFileDepth)) {
      throw lineError(from, `the list "${name}" includes itself, or lies too deep`, 'remove this line');
    }
    this.#open.push(identity);
    for (const line of await readLines(file, this.#settings)) {
      const item = parseResponseLine(line);
      if (!item) continue;
      // Raw bytes are a name if a file has it, as in a list from find.
      const escaped = 'literal' in item && item.literal;
      if (!escaped && !isUnicode(item.text) && !exists(locate(this.wishes.folder, item.text))) {
        throw unknownEncoding(line);
      }
      if (item.kind === 'response-file') await this.#responseFile(item.text, excepting, line);
      else if (item.kind === 'except-file') await this.#responseFile(item.text, true, line);
      else this.#add(excepting && item.kind === 'pathspec' ? { ...item, kind: 'except' } : item, line);
    }
    this.#open.pop();
  }

  /** From the working folder, or else from the folder of the list that names it. */
  #findList(name: string, from: Line | undefined): string {
    const { cwd } = this.#settings;
    if (name === '-' || exists(resolve(cwd, name))) return name;
    const found = findFile(cwd, name) ?? (from && findFile(dirname(resolve(cwd, from.file)), name));
    if (found) return found;
    if (from) throw lineError(from, `there is no list "${name}"`, 'quote a file name that begins with @');
    throw new CrushError('NOT_FOUND', `there is no list "${name}"`, {
      hint: `check the name; write ./@${name} for a file whose name begins with @`,
      path: name,
    });
  }

  async #nullList(file: string): Promise<void> {
    const names = nameFromBytes(await readList(file, this.#settings)).split('\0');
    for (const text of names) if (text !== '') this.#add({ kind: 'pathspec', text, literal: true });
  }

  /** As GNU tar reads it: no patterns, backslash escapes, and options on lines that begin with a hyphen. */
  async #tarList(file: string): Promise<void> {
    const lines = (await readLines(file, this.#settings)).values();
    for (const line of lines) {
      const option = /^\s*(-C|--[a-z-]+|-)[=\s]*(.*)$/s.exec(line.text);
      const [, name = '--add-file', attached = line.text] = option ?? [];
      const text: string = attached || (lines.next().value?.text ?? '');
      if (name === '--add-file') this.#add({ kind: 'pathspec', text: unescapeName(text), literal: true }, line);
      else if (name === '-C' || name === '--directory') this.#add({ kind: 'directory', text: text.trim() });
      else if (name === '--exclude') this.wishes.excludes.push({ pattern: text.trim() });
      else throw lineError(line, `"${line.text}" is not an option for lists`, 'write ./ before a name like this');
    }
  }
}
