import { existsSync } from 'node:fs';
import { diskPath } from '../../base/names.ts';
import type { Surroundings } from './request.ts';

export const thisMachine: Surroundings = {
  windows: process.platform === 'win32',
  exists: (path) => existsSync(diskPath(path)),
};
