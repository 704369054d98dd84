import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command, CommonSettings } from './command.ts';
import { CRUSH } from './crush/command.ts';
import { completionScript } from './help/completions.ts';
import { manPage } from './help/man-page.ts';
import { UNCRUSH } from './uncrush/command.ts';

/** The build calls this to write the man pages and the completions, under the names that each shell looks for. */
export function writeManuals(folder: string): void {
  for (const [path, lines] of [...manualsOf(CRUSH, UNCRUSH.name), ...manualsOf(UNCRUSH, CRUSH.name)]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `${lines.join('\n')}\n`);
  }
}

function manualsOf<S extends CommonSettings>(command: Command<S>, seeAlso: string): [string, string[]][] {
  return [
    [`man/${command.name}.1`, manPage(command, seeAlso)],
    [`completions/${command.name}.bash`, completionScript(command, 'bash')],
    [`completions/_${command.name}`, completionScript(command, 'zsh')],
    [`completions/${command.name}.fish`, completionScript(command, 'fish')],
  ];
}
