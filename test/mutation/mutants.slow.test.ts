import { testMutants } from './trials.ts';

testMutants(Number(process.env.MUTANT_SEED ?? 100), Number(process.env.MUTANTS ?? 45));
