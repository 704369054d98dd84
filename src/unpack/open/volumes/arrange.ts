import { basename } from 'node:path';
import { CrushError } from '../../../base/errors.ts';
import { findIndex, readIndexLabel } from '../index-file.ts';
import { type Stretch, sizeOfFile } from './join.ts';
import { volumeName, volumesOf } from './names.ts';
import { decodeVolumeTable, markOf, type VolumeTable } from './table.ts';

/** The volumes of a split archive, each where it belongs. */
export interface Arrangement {
  stretches: Stretch[];
  /** How many of them come before the first that is missing or of the wrong size. */
  sound: number;
  /** Undefined if one volume is all there is to go by. */
  volumeSize: number | undefined;
  faults: CrushError[];
  /** What is probably wrong with the set, should the archive prove damaged. */
  suspicion: CrushError | undefined;
}

interface Placing {
  /** Paths by the number that they should have. */
  placed: Map<number, string>;
  /** How many volumes the set should have. */
  count: number;
  faults: CrushError[];
  suspicion?: CrushError | undefined;
}

const HINT = 'put all the volumes of the set in one folder, under the names that crush gave them';

function fault(what: string, code: 'DAMAGED' | 'TRUNCATED' = 'DAMAGED'): CrushError {
  return new CrushError(code, what, { hint: HINT });
}

function quoted(path: string): string {
  return `"${basename(path)}"`;
}

export async function arrangeVolumes(whole: string): Promise<Arrangement> {
  const found = volumesOf(whole);
  const table = await tableOf(whole);
  const byTable = table && (await placeByTable(whole, found, table));
  const { placed, count, faults, suspicion } = byTable ?? { placed: found, count: highest(found), faults: [] };
  const sizes = new Map([...placed].map(([number, path]) => [number, sizeOfFile(path)]));
  const last = highest(placed);
  const volumeSize = byTable ? table.volumeSize : usualSize(sizes, last);
  faults.push(...missingRuns(whole, placed, count));
  const stretches: Stretch[] = [];
  let sound = last;
  for (let number = 1; number <= last; number++) {
    const [path, size] = [placed.get(number), sizes.get(number) ?? 0];
    const fits = size === volumeSize || (number === count && size < volumeSize);
    if (!fits) sound = Math.min(sound, number - 1);
    if (path && !fits) {
      faults.push(
        fault(`volume ${quoted(path)} has the wrong size or is out of place: ${size} bytes, not ${volumeSize}`),
      );
    }
    stretches.push({ path, size: number === last ? size : volumeSize });
  }
  return {
    stretches,
    sound,
    volumeSize: byTable || last > 1 ? volumeSize : undefined,
    faults,
    suspicion: suspicion ?? (byTable ? undefined : guess(whole, last, sizes.get(last) === volumeSize)),
  };
}

async function tableOf(whole: string): Promise<VolumeTable | undefined> {
  const path = await findIndex(whole, ({ archive, volumes }) => archive === basename(whole) && volumes !== undefined);
  const bytes = path === undefined ? undefined : (await readIndexLabel(path))?.volumes;
  return bytes && decodeVolumeTable(bytes);
}

/** Undefined if the table knows too few of the volumes, and so is that of an older set. */
async function placeByTable(
  whole: string,
  found: Map<number, string>,
  { marks }: VolumeTable,
): Promise<Placing | undefined> {
  const placed = new Map<number, string>();
  const astray: { number: number; path: string; belongs: number }[] = [];
  for (const [number, path] of found) {
    const mark = await markOf(path);
    if (marks[number - 1] === mark) placed.set(number, path);
    else astray.push({ number, path, belongs: marks.indexOf(mark) + 1 });
  }
  const unknown = astray.filter(({ belongs }) => belongs === 0);
  if (2 * unknown.length > found.size) return undefined;
  const faults: CrushError[] = [];
  for (const { path, belongs } of astray.filter(({ belongs }) => belongs > 0)) {
    faults.push(fault(`volume ${quoted(path)} is out of place: it should be ${quoted(volumeName(whole, belongs))}`));
    if (!placed.has(belongs)) placed.set(belongs, path);
  }
  const complete = placed.size === marks.length;
  for (const { number, path } of unknown) {
    if (complete) faults.push(fault(`${quoted(path)} is not a volume of this set`));
    else if (!placed.has(number)) placed.set(number, path);
  }
  if (complete || unknown.length === 0) return { placed, count: marks.length, faults };
  // The index may be that of a set which began alike, so only damage can confirm it.
  const names = unknown.map(({ path }) => quoted(path)).join(', ');
  const lacking =
    highest(placed) < marks.length ? `, and ${quoted(volumeName(whole, highest(placed) + 1))} is missing` : '';
  const suspicion = fault(`volume ${names} is damaged, of the wrong size or from another set${lacking}`);
  return { placed, count: highest(placed), faults, suspicion };
}

function highest(volumes: Map<number, unknown>): number {
  return [...volumes.keys()].reduce((a, b) => Math.max(a, b), 0);
}

/** The commonest size before the last volume; of equally common ones, the largest. */
function usualSize(sizes: Map<number, number>, last: number): number {
  const counts = new Map<number, number>();
  for (const [number, size] of sizes) counts.set(size, (counts.get(size) ?? 0) + (number === last ? 0 : 1));
  const [[usual = 0] = []] = [...counts].sort(([a, often], [b, oftener]) => oftener - often || b - a);
  return sizes.size === 2 ? Math.max(...sizes.values()) : usual;
}

function missingRuns(whole: string, placed: Map<number, string>, count: number): CrushError[] {
  const faults: CrushError[] = [];
  for (let first = 1; first <= count; first++) {
    if (placed.has(first)) continue;
    const from = quoted(volumeName(whole, first));
    while (first < count && !placed.has(first + 1)) first++;
    const to = quoted(volumeName(whole, first));
    faults.push(fault(from === to ? `volume ${from} is missing` : `volumes ${from} to ${to} are missing`, 'TRUNCATED'));
  }
  return faults;
}

function guess(whole: string, last: number, lastIsFull: boolean): CrushError {
  if (lastIsFull) return fault(`volume ${quoted(volumeName(whole, last + 1))} seems to be missing`, 'TRUNCATED');
  return fault(`the volumes up to ${quoted(volumeName(whole, last))} may be out of order, or that one cut short`);
}
