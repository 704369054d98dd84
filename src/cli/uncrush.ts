import { main } from './main.ts';
import { UNCRUSH } from './uncrush/command.ts';

main(UNCRUSH);
