import { lstatSync } from 'node:fs';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError, toCrushError } from '../../src/base/errors.ts';
import { openFileInput } from '../../src/base/file-input.ts';
import type { Input } from '../../src/base/input.ts';
import type { Member, OpenArchive } from '../../src/base/member.ts';
import type { Output } from '../../src/base/output.ts';
import { type Effort, type Run, throwIfAborted } from '../../src/base/run.ts';
import type { Adapter, Capabilities, ProgramEngine, ProgramStatus, ReadSettings, WriteSettings } from '../adapter.ts';
import { differenceFromStaged } from './check.ts';
import { canBeStaged } from './paths.ts';
import { copyArchiveIn, fileChunks, openThroughProgram, openWithHelp } from './read.ts';
import { type Staged, stage } from './stage.ts';
import { TREE, Workshop } from './workshop.ts';

interface Tool {
  /** Its full path, if it is installed. */
  find(): string | undefined | Promise<string | undefined>;
}

export interface Writer extends Tool {
  /** Where it keeps less than the format can. */
  keeps?: Partial<Capabilities>;
  /** Packs the entries, which lie in the workshop's tree, into the workshop's archive. */
  create(shop: Workshop, entries: Entry[], effort: Effort): Promise<unknown>;
}

export interface Reader extends Tool {
  /** Unpacks the workshop's archive into its tree. */
  extract(shop: Workshop): Promise<unknown>;
}

/** The programs of one archiver, each kind in order of preference. */
export interface Programs {
  writers: Writer[];
  /** None where the built-in reader knows every method. */
  readers: Reader[];
  howToGet: string;
  howToGetReader?: string;
  /** How long they may work without a sign of progress. */
  patienceSeconds?: number;
}

type Purpose = 'write' | 'read';

const PATIENCE_SECONDS = 20;
/** Node cannot make the others in a work folder, and programs differ on which of two hard links holds the content. */
const STAGED_TYPES = ['file', 'folder', 'symlink'];

export class ExternalEngine implements ProgramEngine {
  /** Those of the writer that was last found. */
  keeps: Capabilities;
  readonly #adapter: Adapter;
  readonly #programs: Programs;

  constructor(adapter: Adapter, programs: Programs) {
    this.#adapter = adapter;
    this.#programs = programs;
    this.keeps = keepsOf(adapter, programs.writers[0]);
  }

  async probe(purpose: Purpose): Promise<ProgramStatus> {
    const { readers } = this.#programs;
    const found = await (purpose === 'read' && readers.length > 0 ? firstInstalled(readers) : this.#findWriter());
    return found ? { usable: true, program: found.program } : { usable: false, howToGet: this.#howToGet(purpose) };
  }

  async write(members: AsyncIterable<Member>, output: Output, settings: WriteSettings): Promise<void> {
    const { tool, program } = (await this.#findWriter()) ?? this.#missing('write');
    const shop = await this.#openWorkshop(program, settings);
    try {
      const staged = await stage(members, shop.path(TREE), this.keeps, settings.signal);
      if (staged.length === 0) throw shop.failure('cannot make an archive that holds nothing');
      await tool.create(shop, staged, settings.effort);
      await this.#check(shop, staged, settings);
      for await (const chunk of fileChunks(shop.path(shop.archive))) await output.write(chunk);
    } catch (error) {
      throw toCrushError(error, `run ${program}`);
    } finally {
      shop.remove();
    }
  }

  async open(input: Input, settings: ReadSettings): Promise<OpenArchive> {
    const builtin = await this.#adapter.builtin?.();
    const extract = (): Promise<Workshop> => this.#extract(input, settings);
    if (!builtin) return openThroughProgram(extract, settings.signal);
    if (this.#programs.readers.length === 0) return builtin.open(input, settings);
    return openWithHelp(builtin, extract, input, settings);
  }

  async #findWriter(): Promise<Found<Writer> | undefined> {
    const found = await firstInstalled(this.#programs.writers);
    if (found) this.keeps = keepsOf(this.#adapter, found.tool);
    return found;
  }

  /** Several programs exit with status 0 after leaving files out, or after a write that failed. */
  async #check(shop: Workshop, staged: Staged[], run: Run): Promise<void> {
    const path = shop.path(shop.archive);
    if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) throw shop.failure('made no archive');
    const input = openFileInput(path);
    let difference: string | undefined;
    try {
      const archive = await this.open(input, { ...run, warn: () => {} });
      const members = archive.members(() => true);
      difference = await differenceFromStaged(members, staged, this.keeps);
    } catch (error) {
      throwIfAborted(run.signal);
      difference = toCrushError(error).message;
    } finally {
      input.close();
    }
    if (difference !== undefined) throw shop.failure(`made a wrong archive: ${difference}`);
  }

  async #extract(input: Input, run: Run): Promise<Workshop> {
    const { tool, program } = (await firstInstalled(this.#programs.readers)) ?? this.#missing('read');
    const shop = await this.#openWorkshop(program, run);
    try {
      await copyArchiveIn(input, shop, run.signal);
      await tool.extract(shop);
      return shop;
    } catch (error) {
      shop.remove();
      throw toCrushError(error, `run ${program}`);
    }
  }

  #openWorkshop(program: string, run: Run): Promise<Workshop> {
    const { patienceSeconds = PATIENCE_SECONDS } = this.#programs;
    return Workshop.open({ program, patienceSeconds }, `a${this.#adapter.extensions[0]}`, run);
  }

  #howToGet(purpose: Purpose): string {
    return (purpose === 'read' && this.#programs.howToGetReader) || this.#programs.howToGet;
  }

  #missing(purpose: Purpose): never {
    throw new CrushError('PROGRAM_MISSING', `no program that can ${purpose} ${this.#adapter.name} archives was found`, {
      hint: this.#howToGet(purpose),
    });
  }
}

interface Found<T> {
  tool: T;
  program: string;
}

async function firstInstalled<T extends Tool>(tools: T[]): Promise<Found<T> | undefined> {
  for (const tool of tools) {
    const program = await tool.find();
    if (program !== undefined) return { tool, program };
  }
  return undefined;
}

function keepsOf({ keeps: format }: Adapter, writer: Writer | undefined): Capabilities {
  const keeps = { ...format, ...writer?.keeps };
  return {
    ...keeps,
    types: keeps.types.filter((type) => STAGED_TYPES.includes(type)),
    commentBytes: 0,
    name: (entry) => canBeStaged(entry) && format.name(entry) && keeps.name(entry),
  };
}
