import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './support/needs.ts';

/** Top first. A folder may import from itself and from those on later lines. The linter refuses cycles. */
const LAYERS = [
  ['cli', 'entry'],
  ['report'],
  ['pack'],
  ['unpack'],
  ['adapters', 'select', 'solid'],
  ['formats'],
  ['codecs'],
  ['base'],
];

const sources = ['src', 'adapters'].flatMap((top) =>
  readdirSync(join(ROOT, top), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => ({ file: join(top, file), text: readFileSync(join(ROOT, top, file), 'utf8') })),
);

function folderOf(file) {
  const [top, second, third] = file.split(sep);
  return top === 'adapters' ? top : third ? second : 'entry';
}

const depthOf = (file) => LAYERS.findIndex((folders) => folders.includes(folderOf(file)));
const importsOf = (text) => Array.from(text.matchAll(/(?:from |import\()'([^']+)'/g), ([, name]) => name);

describe('the layout', () => {
  it('has imports that point one way', () => {
    const upward = sources.flatMap(({ file, text }) =>
      importsOf(text)
        .filter((name) => name.startsWith('.') && name.endsWith('.ts'))
        .map((name) => relative(ROOT, join(ROOT, dirname(file), name)))
        .filter((target) => folderOf(target) !== folderOf(file) && depthOf(target) <= depthOf(file))
        .map((target) => `${file} -> ${target}`),
    );
    expect(upward).toEqual([]);
  });

  it('keeps formats and codecs away from files and processes', () => {
    const pure = sources.filter(({ file }) => ['formats', 'codecs'].includes(folderOf(file)));
    const impure = pure.filter(({ text }) =>
      importsOf(text).some((name) => /^(node:(fs|child_process)|execa)/.test(name)),
    );
    expect(impure.map(({ file }) => file)).toEqual([]);
  });

  it('prints and exits only in the commands', () => {
    const loud = sources.filter(
      ({ file, text }) => folderOf(file) !== 'cli' && /console\.|process\.(stdout|stderr|exit\()/.test(text),
    );
    expect(loud.map(({ file }) => file)).toEqual([]);
  });
});
