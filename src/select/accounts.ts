import { readFileSync } from 'node:fs';

/** This machine's users or groups, as far as a file lists them. */
export interface Accounts {
  nameOf(id: number): string | undefined;
  idOf(name: string): number | undefined;
}

export const users = accountsIn('/etc/passwd');
export const groups = accountsIn('/etc/group');

function accountsIn(file: string): Accounts {
  let table: { names: Map<number, string>; ids: Map<string, number> } | undefined;
  const load = (): NonNullable<typeof table> => {
    // Reversed, so that the first line with a number or a name wins.
    const rows = rowsOf(file).reverse();
    table = { names: new Map(rows.map(([name, id]) => [id, name])), ids: new Map(rows) };
    return table;
  };
  return {
    nameOf: (id) => (table ?? load()).names.get(id),
    idOf: (name) => (table ?? load()).ids.get(name),
  };
}

function rowsOf(file: string): [name: string, id: number][] {
  try {
    const rows = readFileSync(file, 'utf8').matchAll(/^([^#:+\n-][^:\n]*):[^:\n]*:(\d+):/gm);
    return Array.from(rows, ([, name, id]) => [name as string, Number(id)]);
  } catch {
    // Windows has no such file, and then only numbers are stored.
    return [];
  }
}
