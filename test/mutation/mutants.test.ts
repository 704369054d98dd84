import { testMutants } from './trials.ts';

testMutants(0, 6);
