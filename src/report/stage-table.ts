import type { PackResult, Stages } from '../base/pack-result.ts';
import type { Style } from './style.ts';
import { type Column, table } from './table.ts';
import { printable } from './text.ts';
import { counted, formatCount, formatPercent } from './units.ts';

const COLUMNS: Column[] = [
  { title: 'Stage', wraps: true },
  { title: 'Change', right: true },
  { title: 'Bytes', right: true },
  { title: 'Of files', right: true, optional: true },
];

/** A name, and the size after it. */
type Step = [string, number];

/** The `-i1` table: the size after each stage, and then the archive that it was compared with. */
export function stageTable(result: PackResult, style: Style): string[] {
  const row = ([name, bytes]: Step, before?: Step): string[] => [
    name,
    before ? `${bytes > before[1] ? '+' : ''}${formatCount(bytes - before[1])}` : '',
    formatCount(bytes),
    formatPercent(bytes, result.originalBytes),
  ];
  const steps: Step[] = [
    ['Files', result.originalBytes],
    ...(result.stages ? solidSteps(result.originalBytes, result.stages) : []),
    [`Compressed by ${printable(result.archiver)}`, result.search?.firstBytes ?? result.solidBytes],
  ];
  if (result.search) steps.push([`Best of ${counted(result.search.tries, 'try', 'tries')}`, result.solidBytes]);
  const rows = steps.map((step, at) => row(step, steps[at - 1]));
  if (result.kept === 'existing') rows.push(row(['Existing archive', result.archiveBytes]));
  else if (result.plainBytes !== null) rows.push(row(['Plain archive', result.plainBytes]));
  return table(COLUMNS, rows, style);
}

function solidSteps(originalBytes: number, stages: Stages): Step[] {
  const unwrapped = originalBytes + stages.unwrappedBytes - stages.wrappedBytes;
  const distinct = unwrapped - stages.duplicateBytes;
  return [
    [`Unwrapped ${counted(stages.unwrappedFiles, 'file')}`, unwrapped],
    ['Duplicates dropped', distinct],
    ['Far repeats removed', distinct - stages.farRepeatBytes],
    [`Stream of ${counted(stages.blocks, 'block')}`, stages.streamBytes],
  ];
}
