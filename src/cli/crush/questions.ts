import { isatty } from 'node:tty';
import { decodeLegacy } from '../../base/code-pages.ts';
import { CrushError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import type { PackOptions } from '../../pack/options.ts';
import { entryName } from '../../report/listing.ts';
import { printable } from '../../report/text.ts';
import { counted, formatMoment, formatSize } from '../../report/units.ts';
import type { Choice } from '../../select/options.ts';
import { unlessAborted } from '../terminal/interrupts.ts';
import type { Terminal } from '../terminal/terminal.ts';
import type { CrushSettings } from './settings.ts';

/** Without a terminal `pack` stops at an existing archive, and names `-y`. */
export function replaceQuestion({ overwrite }: CrushSettings, terminal: Terminal): PackOptions['overwrite'] {
  const prompter = overwrite ? undefined : terminal.prompter;
  return prompter ? (archive) => prompter.confirm(`${printable(archive)} exists. Replace it?`) : overwrite;
}

/** `-Q` */
export function eachFileQuestion(settings: CrushSettings, terminal: Terminal): PackOptions['query'] {
  if (!settings.askEach) return undefined;
  const { prompter } = terminal;
  if (!prompter && settings.overwrite) return undefined;
  if (!prompter) {
    throw new CrushError('BAD_OPTION', '-Q asks about each file, and there is no terminal to ask on', {
      hint: 'leave out -Q, or add -y to take every file',
    });
  }
  return (entry) => {
    const facts = `${formatSize(entry.size)}, ${formatMoment(entry.mtimeNs, settings.clock24)}`;
    return prompter.chooseForEach(`Store ${entryName(entry)} (${facts})?`);
  };
}

/** `-z`: from a pipe if there is one, as in `echo text | crush -z backup`. */
export async function commentOf(settings: CrushSettings, terminal: Terminal): Promise<string | undefined> {
  if (!settings.askComment) return settings.comment;
  const piped = !isatty(0) && !settings.choices.some(readsStandardInput);
  const bytes = piped ? await unlessAborted(readPipedComment(), terminal.interrupts.signal) : undefined;
  const comment = bytes?.length ? decodeLegacy(bytes, settings.encoding) : await terminal.prompter?.line('Comment:');
  if (comment !== undefined) return comment.trimEnd() || undefined;
  throw new CrushError('BAD_OPTION', '-z asks for a comment, and there is no terminal to ask on', {
    hint: 'pipe the comment in, or give it with --comment',
  });
}

function readsStandardInput(choice: Choice): boolean {
  return 'file' in choice ? choice.file === '-' : choice.kind === 'except' && choice.text === '@-';
}

async function readPipedComment(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > LIMITS.commentBytes) {
      throw new CrushError('LIMIT', `the piped comment is longer than ${counted(LIMITS.commentBytes, 'byte')}`, {
        hint: 'store a long text as a file',
      });
    }
  }
  return Buffer.concat(chunks);
}
