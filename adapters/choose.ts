import { CrushError } from '../src/base/errors.ts';
import type { Adapter, Capabilities, Engine, ProgramStatus } from './adapter.ts';
import { configuredAdapters } from './configured.ts';
import { ADAPTERS } from './table.ts';

export type EngineChoice = 'auto' | 'program' | 'builtin';

export interface ChosenEngine {
  kind: 'builtin' | 'program';
  engine: Engine;
  keeps: Capabilities;
}

export interface ArchiverStatus {
  name: string;
  extensions: readonly string[];
  builtin: boolean;
  program: ProgramStatus | undefined;
}

let configured: Adapter[] | undefined;

/** Ours, then the user's own, which cannot take one of our names. */
export function allAdapters(): Adapter[] {
  configured ??= configuredAdapters().filter(({ name }) => !ADAPTERS.some((ours) => ours.name === name));
  return [...ADAPTERS, ...configured];
}

export function adapterNamed(name: string): Adapter {
  const named = (adapter: Adapter): boolean => adapter.name === name.toLowerCase();
  const adapter = ADAPTERS.find(named) ?? allAdapters().find(named);
  if (adapter) return adapter;
  const names = allAdapters().map((known) => known.name);
  throw new CrushError('BAD_OPTION', `there is no archiver called "${name}"`, {
    hint: `choose one of ${names.join(', ')}`,
  });
}

export async function chooseEngine(
  adapter: Adapter,
  choice: EngineChoice,
  purpose: 'write' | 'read',
): Promise<ChosenEngine> {
  const preferred = choice === 'auto' && (!adapter.builtin || (adapter.prefersProgram && purpose === 'write'));
  if ((choice === 'program' || preferred) && adapter.program) {
    const engine = await adapter.program();
    const status = await engine.probe(purpose);
    if (status.usable) return { kind: 'program', engine, keeps: { ...adapter.keeps, ...engine.keeps } };
    if (choice === 'program' || !adapter.builtin) {
      const hint = status.howToGet + (adapter.builtin ? ', or pass --engine builtin' : '');
      throw new CrushError('PROGRAM_MISSING', `no program that can ${purpose} ${adapter.name} archives was found`, {
        hint,
      });
    }
  }
  if (choice !== 'program' && adapter.builtin)
    return { kind: 'builtin', engine: await adapter.builtin(), keeps: adapter.keeps };
  throw new CrushError('BAD_OPTION', `${adapter.name} has no ${choice === 'program' ? 'program' : 'built-in'} engine`, {
    hint: 'leave out --engine',
  });
}

export function archiverStatuses(): Promise<ArchiverStatus[]> {
  return Promise.all(
    allAdapters().map(async ({ name, extensions, builtin, program }) => ({
      name,
      extensions,
      builtin: builtin !== undefined,
      program: await (await program?.())?.probe('write'),
    })),
  );
}
