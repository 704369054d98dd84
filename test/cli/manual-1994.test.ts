import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crush, lacksTerminal, onTerminal, shell, uncrush } from '../support/commands.ts';
import { prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

// The command lines are the manual's. No shell is in between, so crush expands the patterns as it did under DOS.
const FILES = 'README MANUAL.TXT A.DOC RUN.EXE TEST1.EXE GO.COM DOC/A.BAK DOC/B.TMP MYDOC/C.DOC WP/DOCS/HOME/DOC.WP';
const folder = (more = {}) => {
  const files = FILES.split(' ').map((path) => [path, `${path}${prose(2000)}`]);
  return makeTree(scratch(), { ...Object.fromEntries(files), ...more });
};
const run = (line, cwd, options) => {
  const [command, ...args] = line.split(' ');
  return { CRUSH: crush, UNCRUSH: uncrush }[command](args, { cwd, ...options });
};
const stored = (archive, cwd) => run(`UNCRUSH -vl ${archive}`, cwd).stdout.trim().split('\n').join(' ');
const filesIn = (root) => Object.entries(describeTree(root)).flatMap(([path, { data }]) => (data ? [path] : []));

it.each([
  ['CRUSH BACKUP', 'A.DOC GO.COM MANUAL.TXT README RUN.EXE TEST1.EXE'],
  ['CRUSH -c BACKUP *.DOC README MAN*.*', 'A.DOC MANUAL.TXT README'],
  ['CRUSH -j BACKUP *.doc', 'A.DOC'],
  ['CRUSH -f2 BACKUP *.EXE', 'RUN.EXE TEST1.EXE'],
  ['CRUSH -t10 BACKUP *.EXE', 'RUN.EXE TEST1.EXE'],
  ['CRUSH -r BACKUP WP\\DOCS\\*.WP *.TXT', 'MANUAL.TXT WP/DOCS/HOME/DOC.WP'],
  ['CRUSH BACKUP *.EXE -xTEST*.* *.COM', 'GO.COM RUN.EXE'],
  ['CRUSH -n BACKUP MYDOC\\*.DOC', 'C.DOC'],
])('%s', (line, expected) => {
  const cwd = folder();
  expect(run(line, cwd).status).toBe(0);
  expect(stored('BACKUP', cwd)).toBe(expected);
});

it.each(['CRUSH -r BACKUP -xDOC\\*.BAK -x*.TMP', 'CRUSH -r BACKUP -x@NOTTHIS -x@ORTHIS'])('%s', (line) => {
  const { stdout } = run(line, folder({ NOTTHIS: 'DOC\\*.BAK\r\n', ORTHIS: '*.TMP ; scratch\r\n\x1a' }));
  expect(stdout).toContain('MYDOC/C.DOC\n');
  expect(stdout).not.toMatch(/\.BAK|\.TMP/);
});

describe('dates', () => {
  const ago = (days) => ({ data: '', mtime: Date.now() / 1000 - days * 86_400 });
  const onDay = (day) => ({ data: '', mtime: Date.UTC(new Date().getUTCFullYear(), 1, day, 12) / 1000 });
  const AGES = { today: ago(0), days1: ago(1), days9: ago(9), days105: ago(105), days1500: ago(1500) };

  it.each([
    ['-:-3', AGES, 'days1 today'],
    ['-:-0', AGES, 'today'],
    ['-!:y-3', AGES, 'days1500'],
    ['-:m-4:m-3', AGES, 'days105'],
    ['/:y-2:-5', AGES, 'days105 days9'],
    ['-!:=-1', AGES, 'days105 days1500 days9 today'],
    ['-:11feb', { tenth: onDay(10), eleventh: onDay(11) }, 'eleventh'],
    ['-:y-99:5jan', { old: ago(1500), eleventh: onDay(11) }, 'old'],
  ])('CRUSH %s -v BACK', (range, tree, expected) => {
    expect(run(`CRUSH ${range} -v BACK`, makeTree(scratch(), tree)).stdout.trim().replaceAll('\n', ' ')).toBe(expected);
  });
});

it('ECHO My Comment|CRUSH -z BACKUP, and UNCRUSH -V >> REFFILE', () => {
  const cwd = folder();
  shell('echo My Comment|crush -z BACKUP; uncrush -V BACKUP >> REFFILE', { cwd });
  expect(readFileSync(join(cwd, 'REFFILE'), 'utf8')).toBe('BACKUP.zip: My Comment\n');
});

it('SET CRUSH=-jCc', () => {
  expect(run('CRUSH BACKUP', folder(), { env: { CRUSH: '-jCc' } }).stderr).toMatch(/BACKUP.arj.*Plain arj/s);
});

it('extracts by pathspec, below a destination', () => {
  const cwd = folder();
  run('CRUSH -r SAVE', cwd);
  expect(run('UNCRUSH SAVE OUT\\HOME\\ \\MYDOC\\*.DOC *.TXT', cwd).status).toBe(0);
  expect(filesIn(join(cwd, 'OUT'))).toEqual(['HOME/MANUAL.TXT', 'HOME/MYDOC/C.DOC']);
});

it.skipIf(lacksTerminal)('generates a response file for future backups', async () => {
  const cwd = folder({ 'A.C': 'a', 'B.C': 'b', 'SRC/C.ASM': 'c' });
  const terminal = onTerminal("crush -rQv TEST '*.C' '*.ASM' >RESPLIST", { cwd });
  for (const answer of 'yny') {
    await terminal.see('[q]uit:');
    terminal.type(`${answer}\n`);
  }
  await terminal.done;
  run('CRUSH BACKUP @RESPLIST', cwd);
  expect(stored('BACKUP', cwd)).toBe('A.C SRC/C.ASM');
});

it('performs archival backups', () => {
  const at = (mtime) => ({ data: 'text', mtime: 1_600_000_000 + mtime });
  const cwd = makeTree(scratch(), { 'OLD.DOC': at(0), LASTBAC: at(10), 'SRC/NEW.C': at(20), 'NEW.EXE': at(20) });
  expect(run('CRUSH -r:.LASTBAC [] *.DOC *.C', cwd).status).toBe(0);
  const archive = readdirSync(cwd).find((name) => /^[0-9A-F]{8}\.zip$/.test(name));
  expect(stored(archive, cwd)).toBe('SRC/NEW.C');
});

it.skipIf(lacksDebian('zip'))('converts an existing archive with CRUSH -ert', () => {
  const cwd = scratch();
  const source = folder();
  shell(`zip -qr '${cwd}/BATS.ZIP' .`, { cwd: source });
  const before = statSync(join(cwd, 'BATS.ZIP')).size;
  mkdirSync(join(cwd, 'TMP'));
  run('UNCRUSH ../BATS.ZIP', join(cwd, 'TMP'));
  expect(run('CRUSH -eryt99 ../BATS.ZIP', join(cwd, 'TMP')).stderr).toContain('Existing');
  expect(statSync(join(cwd, 'BATS.ZIP')).size).toBe(before);
  expect(run('CRUSH -eryt ../BATS.ZIP', join(cwd, 'TMP')).status).toBe(0);
  expect(statSync(join(cwd, 'BATS.ZIP')).size).toBeLessThan(before / 2);
  expect(stored('BATS.ZIP', cwd).split(' ').sort()).toEqual(FILES.split(' ').sort());
});
