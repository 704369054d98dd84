import type { OptionGroup } from '../../arguments/option.ts';
import { file } from '../../arguments/values.ts';
import type { CrushSettings } from '../settings.ts';

export interface ReportSettings extends CrushSettings {
  report?: string | undefined;
  /** The files of jobs, as typed. */
  batches?: readonly string[] | undefined;
}

export const REPORTS: OptionGroup<ReportSettings> = {
  title: 'Batches and reports',
  options: [
    {
      long: 'batch',
      value: file((name, { batches = [] }) => ({ batches: [...batches, name] })),
      help: 'Run the jobs in @FILE, one argument list a line; other options apply to every job',
    },
    {
      long: 'survey',
      help: 'Try every usable archiver on the files and say which to use; takes no archive name, and keeps no archive',
    },
    {
      long: 'report',
      value: file((report) => ({ report })),
      help: 'Write the sizes and times to FILE, which ends in .html, .json, .csv or .md',
    },
    { long: 'merge', help: 'Join the JSON reports that are named, for one table or one --report' },
  ],
};
