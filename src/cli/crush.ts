import { CRUSH } from './crush/command.ts';
import { main } from './main.ts';

await main(CRUSH);
