import type { ReportRow, SurveyFacts } from './rows.ts';

export type SurveyRow = ReportRow & { survey: SurveyFacts };
type Finished = SurveyRow & { archiveBytes: number; seconds: number };

/** The trials on one set of files, the smallest first. */
export interface Survey {
  subject: string;
  rows: SurveyRow[];
  advice?: { smallest: Finished; modest: Finished } | undefined;
}

/** A modest time is this many times that of plain ZIP, and any time too short to wait for. */
const MODEST = { times: 5, seconds: 2 };

/** There are several only in a merged report. */
export function surveysIn(rows: readonly ReportRow[]): Survey[] {
  const groups = new Map<string, SurveyRow[]>();
  for (const row of rows.filter((row): row is SurveyRow => row.survey !== undefined)) {
    const key = `${row.files} ${row.originalBytes} ${row.archive}`;
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  const size = (row: ReportRow): number => row.archiveBytes ?? Number.MAX_SAFE_INTEGER;
  return [...groups.values()].map((group) => {
    group.sort((a, b) => size(a) - size(b));
    return { subject: group[0]!.archive, rows: group, advice: adviceFrom(group) };
  });
}

function adviceFrom(rows: SurveyRow[]): Survey['advice'] {
  const finished = rows.filter((row): row is Finished => row.archiveBytes !== null && row.seconds !== null);
  const [smallest] = finished;
  if (!smallest) return undefined;
  const quickest = finished.reduce((best, row) => (row.seconds < best.seconds ? row : best));
  const yardstick = rows.find((row) => row.archiver === 'zip')?.survey.plain?.packSeconds ?? quickest.seconds;
  const limit = Math.max(MODEST.seconds, MODEST.times * yardstick);
  return { smallest, modest: finished.find((row) => row.seconds <= limit) ?? quickest };
}
