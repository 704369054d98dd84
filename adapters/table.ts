import { sevenZip } from './7z/index.ts';
import type { Adapter } from './adapter.ts';
import { arj } from './arj/index.ts';
import { cru, none } from './bare.ts';
import { brotli } from './brotli.ts';
import { bzip2 } from './bzip2.ts';
import { gzip } from './gzip.ts';
import { ha } from './ha/index.ts';
import { lha } from './lha/index.ts';
import { uc2 } from './uc2/index.ts';
import { xz } from './xz.ts';
import { zip } from './zip/index.ts';
import { zoo } from './zoo/index.ts';
import { zstd } from './zstd.ts';

/** In the order in which uncrush tries their extensions, and their `recognizes`. */
export const ADAPTERS: readonly Adapter[] = [
  cru,
  zip,
  arj,
  lha,
  zoo,
  ha,
  uc2,
  sevenZip,
  gzip,
  bzip2,
  xz,
  zstd,
  brotli,
  none,
];
