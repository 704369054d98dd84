import type { IncrementSummary } from '../formats/incremental/increment.ts';
import type { Difference } from '../unpack/diff.ts';
import type { ApplyResult } from '../unpack/incremental/apply.ts';
import type { ArchiveInfo, BlockInfo } from '../unpack/info.ts';
import type { Style } from './style.ts';
import { table } from './table.ts';
import { printable, printableLines } from './text.ts';
import { counted, formatCount, formatMoment, formatPercent } from './units.ts';

function placeInSeries({ series, sequence }: IncrementSummary): string {
  return `${sequence === 0 ? 'the full backup' : `number ${sequence}`} of series ${series.slice(0, 8)}`;
}

/** Completes "it is ...". */
export function incrementLine(increment: IncrementSummary): string {
  const { sequence, deletions, renames } = increment;
  const records = `, with ${counted(deletions, 'deletion')} and ${counted(renames, 'renamed folder')}`;
  return placeInSeries(increment) + (sequence === 0 ? '' : records);
}

export function appliedLine({ increment, deleted, renamed }: ApplyResult): string {
  const done = `; deleted ${counted(deleted, 'entry', 'entries')} and renamed ${counted(renamed, 'folder')}`;
  return `It is ${placeInSeries(increment)}${increment.sequence === 0 ? '' : done}.`;
}

export function differenceLine({ path, differs }: Difference): string {
  if (differs.includes('missing')) return `${printable(path)}: missing`;
  const aspects = differs.map((aspect) => (aspect === 'target' ? 'link target' : aspect));
  return `${printable(path)}: ${aspects.join(', ')} ${aspects.length === 1 ? 'differs' : 'differ'}`;
}

const STREAMS = { cru: 'crushed, version 2', cru1: 'crushed as in 1994, version 1', tar: 'tar' };
const LABEL_WIDTH = 10;

export function infoDisplay(info: ArchiveInfo, style: Style): string[] {
  const { stream, created, archiveBytes, originalBytes, increment, blocks } = info;
  const [comment, ...more] = printableLines(info.comment ?? '');
  const share = archiveBytes && originalBytes ? ` (${formatPercent(archiveBytes, originalBytes)})` : '';
  const facts: [string, string | null | undefined][] = [
    ['Archive', info.archive === '-' ? 'standard input' : printable(info.archive)],
    ['Archiver', printable(info.archiver)],
    ['Stream', stream ? STREAMS[stream] : 'none: a plain archive'],
    ['Id', info.id],
    ['Date', created && formatMoment(BigInt(Date.parse(created)) * 1_000_000n, style.clock24)],
    ['Backup', increment && incrementLine(increment)],
    ['Files', `${formatCount(info.files)}, of ${counted(originalBytes, 'byte')}`],
    ['Size', archiveBytes === null ? null : counted(archiveBytes, 'byte') + share],
    ['Blocks', stream === 'cru' ? formatCount(blocks.length) : null],
    ['Comment', comment],
  ];
  return [
    ...facts.filter(([, value]) => value).map(([label, value]) => style.strong(label.padEnd(LABEL_WIDTH)) + value),
    ...more.map((line) => ' '.repeat(LABEL_WIDTH) + line),
    ...(blocks.length > 0 ? ['', ...blockTable(blocks, style)] : []),
  ];
}

function blockTable(blocks: BlockInfo[], style: Style): string[] {
  const columns = ['Block', 'Entries', 'Content', 'Stored'].map((title) => ({ title, right: true }));
  const rows = blocks.map(({ number, entries, contentBytes, storedBytes, codecs }) => [
    ...[number, entries, contentBytes, storedBytes].map(formatCount),
    codecs.join(', '),
  ]);
  return table([...columns, { title: 'Codecs', wraps: true }], rows, style);
}
