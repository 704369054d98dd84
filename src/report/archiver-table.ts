import type { Style } from './style.ts';
import { type Column, table } from './table.ts';
import { printable } from './text.ts';

export interface ArchiverRow {
  name: string;
  extensions: readonly string[];
  builtin: boolean;
  /** The installed program that would run. */
  program: string | null;
  /** Set where a program could be used, and there is none. */
  howToGet: string | null;
}

const COLUMNS: Column[] = [
  { title: 'Archiver' },
  { title: 'Extension' },
  { title: 'Built in' },
  { title: 'Program', wraps: true },
];

export function archiverTable(archivers: readonly ArchiverRow[], style: Style): string[] {
  const rows = archivers.map(({ name, extensions, builtin, program, howToGet }) =>
    [name, extensions[0] ?? '', builtin ? 'yes' : 'no', program ?? (howToGet ? `none; ${howToGet}` : '-')].map(
      printable,
    ),
  );
  return table(COLUMNS, rows, style);
}
