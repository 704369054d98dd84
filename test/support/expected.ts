import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readArchive } from './members.ts';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The rows of a folder's EXPECTED.tsv, keyed by its header line, in a map from each archive's name. */
export function expectedIn(folder) {
  const lines = readFileSync(join(folder, 'EXPECTED.tsv'), 'utf8').split(/\r?\n/).filter(Boolean);
  const [columns, ...rows] = lines.map((line) => line.split('\t'));
  const archives = new Map();
  for (const cells of rows) {
    const row = Object.fromEntries(columns.map((column, index) => [column, cells[index]]));
    archives.set(row.archive, [...(archives.get(row.archive) ?? []), row]);
  }
  return archives;
}

/** Names may differ in letter case, and in a start that extraction drops. */
function line(path, size, hash) {
  const name = path.replaceAll('\\', '/').replace(/^([a-z]:)?(\.{0,2}\/)*/i, '');
  return `${name.toLowerCase()} ${size} ${hash}`;
}

/** Checks that the engine reads exactly the listed files from each of the folder's archives that `chosen` accepts. */
export async function checkExpected(engine, folder, chosen = (_archive) => true) {
  const archives = [...expectedIn(folder)].filter(([archive]) => chosen(archive));
  expect(archives.length).toBeGreaterThan(0);
  for (const [archive, rows] of archives) {
    const members = await readArchive(engine, readFileSync(join(folder, archive)));
    const found = members
      .filter(({ type }) => type === 'file')
      .map(({ path, data, error }) => (error ? `${path}: ${error.message}` : line(path, data.length, sha256(data))));
    expect(found.sort(), archive).toEqual(rows.map((row) => line(row.member, row.size, row.sha256)).sort());
  }
}
