import { resolve } from 'node:path';
import type { Conversion, ConvertResult } from '../../base/conversion.ts';
import { CrushError, hasCode, toCrushError } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { withRun } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import { findArchives } from '../../select/archive-patterns.ts';
import { sizeOfFile } from '../../unpack/open/volumes/join.ts';
import { filesOf, isFile, storedAt, wholeName } from '../../unpack/open/volumes/names.ts';
import { checkOptions } from '../check.ts';
import { removeOlder } from '../commit/commit-volumes.ts';
import { consentToOccupy, occupantsOf, type Place } from '../commit/place.ts';
import { ownIndexes } from '../commit/write-index.ts';
import { solidWins } from '../contest/contest.ts';
import type { Made } from '../make-archive.ts';
import type { PackOptions } from '../options.ts';
import { conclude, storedEntries } from '../pack.ts';
import { cannotRewrite, type OldArchive, openOld } from '../rewrite/old-archive.ts';
import { removeIndexes, rewrite } from '../rewrite/rewrite.ts';
import { placeOf } from '../target.ts';
import { hasDocumentName } from './documents.ts';
import { alreadyDone, conversionTarget } from './plan.ts';

export interface ConvertOptions extends Omit<PackOptions, 'archive' | 'choices'> {
  patterns: readonly string[];
  /** Turns solid archives into ordinary ones. */
  plain?: boolean | undefined;
  /** Makes and measures each new archive, but keeps none. */
  dryRun?: boolean | undefined;
  /** Asked once, before the work, unless `overwrite` is true. */
  confirm?: ((archives: readonly string[]) => Promise<boolean>) | undefined;
}

const DEFAULT_THRESHOLD = 5;

/** `--convert`: repacks each archive. One that is skipped or fails is left as it is, and does not stop the others. */
export function convert(options: ConvertOptions): Promise<ConvertResult> {
  return withRun(options, async (run) => {
    checkRequest(options);
    const sources = await findSources(options, run);
    if (!options.dryRun && options.overwrite !== true && !(await options.confirm?.(sources))) {
      throw new CrushError('EXISTS', 'nothing was converted, because that replaces archives and was not agreed to', {
        hint: 'pass -y to convert, or -v to see what it would save',
      });
    }
    const conversions: Conversion[] = [];
    /** So that a.zip and a.arj do not both become a.cru, nor either replace a third that is still to come. */
    const taken = new Set(sources.map((source) => wholeName(resolve(options.cwd ?? '', source))));
    for (const source of sources) conversions.push(await attempt(source, taken, options, run));
    return { conversions, warnings: run.warnings };
  });
}

function checkRequest({ patterns, best, copyTo, verify, compareExisting, plain, archiver }: ConvertOptions): void {
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', message, { hint });
  };
  refuse(patterns.length === 0, '--convert needs the archives to convert', "write crush --convert '**/*.zip'");
  refuse(verify === false, '--convert replaces an archive only after the read-back', 'leave out --no-verify');
  refuse(best || compareExisting || copyTo, '--convert cannot go with --best, -e or --copy-to', 'leave that out');
  refuse(plain && archiver?.toLowerCase() === 'cru', 'a .cru has no plain form', 'choose another --archiver');
}

/** One name for each archive: a split one counts once, and indexes not at all. */
async function findSources({ patterns, cwd = '' }: ConvertOptions, run: Run): Promise<string[]> {
  const unmatched: string[] = [];
  const named = patterns.map(
    (pattern) => pattern + storedAt(resolve(cwd, pattern)).slice(resolve(cwd, pattern).length),
  );
  const found = await findArchives(named, cwd, (pattern) => unmatched.push(pattern));
  const seen = new Set<string>();
  const sources = found.filter((name) => {
    const path = resolve(cwd, name);
    if (seen.has(path) || /\.cri$/i.test(name)) return false;
    for (const file of filesOf(path)) seen.add(file);
    return true;
  });
  if (sources.length === 0) {
    throw new CrushError('NO_FILES', `no archive matches "${patterns.join('", "')}"`, {
      hint: "name archives with their extensions; '**/*.zip' reaches into subfolders",
    });
  }
  for (const path of unmatched)
    run.warn({ level: 'warning', code: 'no-match', message: `no archive matches "${path}"`, path });
  return sources;
}

async function attempt(source: string, taken: Set<string>, options: ConvertOptions, run: Run): Promise<Conversion> {
  const path = resolve(options.cwd ?? '', source);
  const oldBytes = sum(filesOf(path).filter(isFile), sizeOfFile);
  let old: OldArchive | undefined;
  try {
    if (hasDocumentName(wholeName(path))) throw cannotRewrite('it is a document or package in ZIP form');
    old = await openOld(path, { ...options, archive: source, choices: [] }, run);
    // This is no fault, or a second run over the same files could not succeed.
    const done = alreadyDone(old, options);
    if (done) return { source, outcome: 'skipped', reason: done, oldBytes };
    return { source, oldBytes, ...(await convertOne(old, source, taken, options, run)) };
  } catch (error) {
    throwIfAborted(run.signal);
    const failure = toCrushError(error, 'convert it');
    if (failure.code === 'ABORTED') throw failure;
    const skipped = hasCode(failure, ...REASONS_TO_SKIP);
    const { message } = failure;
    const warning = { code: 'not-converted', message: `skipped "${source}": ${message}`, path: source };
    run.warn(skipped ? { ...warning, level: 'warning' } : failureWarning(failure, source));
    return { source, outcome: skipped ? 'skipped' : 'failed', reason: message, oldBytes };
  } finally {
    await old?.close();
  }
}

const REASONS_TO_SKIP = [
  'UNSUPPORTED',
  'ENCRYPTED',
  'DAMAGED',
  'TRUNCATED',
  'NOT_AN_ARCHIVE',
  'NEWER_FORMAT',
  'DOES_NOT_FIT',
  'PROGRAM_MISSING',
  'LIMIT',
  'EXISTS',
] as const;

async function convertOne(
  old: OldArchive,
  source: string,
  taken: Set<string>,
  given: ConvertOptions,
  run: Run,
): Promise<Pick<Conversion, 'outcome' | 'reason' | 'result'>> {
  const started = performance.now();
  const whole = wholeName(old.path);
  const target = conversionTarget(old, source.slice(0, source.length - (old.path.length - whole.length)), given);
  const inPlace = target.path === whole;
  const index = given.index ?? (await ownIndexes(old.path)).length > 0;
  const volumeSize = given.volumeSize ?? old.volumeSize;
  const options: PackOptions = { ...given, archive: target.name, choices: [], index, volumeSize };
  checkOptions(options, target);
  const place = placeOf(target, options) as Place;
  if (!inPlace && taken.has(place.path)) throw cannotRewrite(`"${target.name}" is another archive of this run`);
  const agreed = await consentToOccupy(place, given.dryRun ? occupantsOf(place) : old.files, options);
  const threshold = given.threshold ?? DEFAULT_THRESHOLD;
  const anySize = given.plain || (!inPlace && threshold === 0);
  const worthIt = ({ winner }: Made): boolean => anySize || solidWins(winner.bytes, old.bytes, threshold);
  const plain = given.plain ?? false;
  const summary = old.summary && { id: old.summary.id, created: old.summary.created, increment: old.summary.increment };
  const job = { old, target, plain, gone: new Set<string>(), fresh: [], copies: false, summary, agreed };
  const made = await rewrite({ ...job, approve: (one) => !given.dryRun && worthIt(one) }, options, run);
  if (worthIt(made)) taken.add(place.path);
  if (made.files && (inPlace ? !index : given.move)) await removeIndexes(old.path);
  if (made.files && !inPlace && given.move) {
    // The new name may have been a link to the old file, which is then the new archive.
    old.checkUnchanged();
    removeOlder(old.files);
  }
  const concluded = await conclude(made, storedEntries(made, run), [], options, run);
  const sizes = plain ? { solidBytes: old.bytes } : { plainBytes: old.bytes };
  const result = { ...concluded, ...sizes, seconds: (performance.now() - started) / 1000, warnings: [] };
  if (worthIt(made)) return { outcome: given.dryRun ? 'would-convert' : 'converted', result };
  return { outcome: 'not-smaller', reason: `it would not be ${threshold > 0 ? `${threshold}% ` : ''}smaller`, result };
}
