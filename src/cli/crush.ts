import { CRUSH } from './crush/command.ts';
import { main } from './main.ts';

main(CRUSH);
