import { resolve } from 'node:path';
import type { Option } from '../arguments/option.ts';
import { file } from '../arguments/values.ts';
import type { CommonSettings } from '../command.ts';

export const LOG: Option<CommonSettings> = {
  long: 'log',
  value: file((log, { never = [] }) => ({ log, never: [...never, resolve(log)] })),
  help: 'Append one line of JSON about this run to FILE, whether it succeeds or fails',
};
