import type { Warning } from '../base/events.ts';
import type { Choice, MatchSwitches } from '../select/options.ts';
import type { Grammar, OptionWord } from './arguments/words.ts';
import type { Terminal, TerminalSettings } from './terminal/terminal.ts';

export type Shell = 'bash' | 'zsh' | 'fish';

/** What the arguments of either command come to. */
export interface CommonSettings extends TerminalSettings {
  archive?: string | undefined;
  /** The words after the archive's name that are not options, as typed. */
  operands: string[];
  /** The same words and the options that choose files, in their order. */
  choices: Choice[];
  /** tar's switches, as they stand for the next `--exclude` or `--files-from`. */
  anchored?: MatchSwitches['anchored'];
  ignoreCase?: MatchSwitches['ignoreCase'];
  wildcards?: MatchSwitches['wildcards'];
  nullEnded?: boolean | undefined;
  shell?: Shell | undefined;
  log?: string | undefined;
  /** Files of the run itself, by absolute path, which are not to be stored. */
  never?: readonly string[] | undefined;
}

/** What a mode did. `--json` prints it, and the gravest of its warnings is the exit status. */
export interface Outcome {
  warnings: readonly Warning[];
}

export interface ModeContext<S extends CommonSettings> {
  terminal: Terminal;
  command: Command<S>;
  /** For `readRequest`: the options that the jobs of this run inherit. */
  options: readonly OptionWord<S>[];
}

/** One thing that a command can do. */
export interface Mode<S extends CommonSettings> {
  /** The long option that picks it; the default mode has none. */
  option?: string;
  /** Whether the first operand is the archive, and must be there. */
  takesArchive: boolean;
  /** Options of modes further down the table that only modify this one. Any other is a clash. */
  accepts?: readonly string[] | 'all';
  load(): Promise<{ run(settings: S, context: ModeContext<S>): Promise<Outcome> }>;
}

export interface Command<S extends CommonSettings> extends Grammar<S> {
  /** Completes "crush - ..." in the man page. */
  purpose: string;
  /** What follows the name, one form a line. */
  usage: readonly string[];
  /** The common tasks, which the short help shows too: a command line and what it does. */
  tasks: readonly (readonly [string, string])[];
  examples: readonly (readonly [string, string])[];
  /** Paragraphs on the operands. */
  description: readonly string[];
  defaults(): S;
  modes: readonly Mode<S>[];
  defaultMode: Mode<S>;
}
