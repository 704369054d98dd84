import type { Adapter } from './adapter.ts';
import { arj } from './arj/index.ts';
import { cru, none } from './bare.ts';
import { lha } from './lha/index.ts';
import { zip } from './zip/index.ts';
import { zoo } from './zoo/index.ts';

/** In the order in which uncrush tries their extensions, and their `recognizes`. */
export const ADAPTERS: readonly Adapter[] = [cru, zip, arj, lha, zoo, none];
