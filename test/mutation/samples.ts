import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync, gunzipSync, gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { FROZEN } from '../codecs/section/samples.ts';
import { pdf, png } from '../solid/unwrap/containers.ts';
import { noise, prose } from '../support/data.ts';
import { oneBlock } from '../support/frames.ts';
import { FIXTURES } from '../support/needs.ts';
import { workspace } from '../support/packing.ts';

/** With fixed times, folders' too, so that a seed always gives the same mutant. */
function fixed(tree) {
  const nodes = Object.entries({ '.': { folder: true }, ...tree });
  const timed = (node) => ({ ...(node instanceof Uint8Array ? { data: node } : node), mtime: 1e9 });
  return Object.fromEntries(nodes.map(([path, node]) => [path, timed(node)]));
}

const FILES = fixed({ 'A.TXT': prose(500), 'B.BIN': noise(40), SUB: { folder: true }, 'SUB/C.TXT': prose(300, 2) });
const LINKED = {
  ...FILES,
  ...fixed({ link: { symlink: '../..' }, twin: { hardlink: 'A.TXT' }, ['é'.repeat(70)]: noise(9) }),
};
const WRAPPED = fixed({
  'a.gz': gzipSync(prose(1500), { level: 3 }),
  'b.zip': Buffer.from(zipSync({ a: prose(1200, 2), 'b.gz': gzipSync(prose(900, 3)) }, { mtime: 1e12 })),
  'c.png': png(prose(1000, 4), [200]),
  'd.pdf': pdf(deflateSync(prose(1200, 5))),
});
const REPEATS = fixed({ a: noise(900), b: noise(40_000, 2), c: Buffer.concat([noise(900), noise(9, 3)]) });
const LARGE = fixed({ a: noise(5000), b: Buffer.concat([noise(5000), Buffer.alloc(9000), noise(50, 2)]) });

/** `pick` gives what is to be mutated, if that is not the archive. */
function packed(name, tree, options, pick = (work) => work.read(name)) {
  return async () => {
    const work = workspace(tree);
    await work.pack(name, { engine: 'builtin', reproducible: true, ...options });
    return pick(work);
  };
}

const fixture = (path) => () => readFileSync(join(FIXTURES, path));

function withCodec(name, { codec, original }) {
  const payload = fixture(`codecs/${name}.section`)();
  const size = original.length;
  const sections = [{ transform: 0, codec, size, transformedSize: size, packedSize: payload.length }];
  const entries = [{ entry: { path: 'a', type: 'file', size }, data: 0 }];
  return oneBlock({ entries, sections, sizes: [size], crcs: [crc32(original)] }, { payload });
}

/** The stream as ZIP gets it, for whose small window far repeats are taken out. */
function unzipped(work) {
  return Buffer.from(Object.values(unzipSync(work.read('x.zip')))[0]);
}

const SOLID = { compare: false };
const PLAIN = { threshold: 100 };
const stream = (title, make) => ({ title, name: 'x.cru', make, guards: 'all', behind: 'frames' });
const archive = (name, tree, options, more) => ({
  title: `${options === PLAIN ? 'plain' : 'solid'} ${name}`,
  name,
  make: packed(name, tree, options),
  guards: options === PLAIN ? 'content' : 'all',
  ...more,
});
const real = (folder, behind = () => undefined) =>
  readdirSync(join(FIXTURES, folder))
    .filter((name) => !/\.tsv$|^builtin|^needs/.test(name))
    .map((name) => ({
      title: name,
      name,
      make: fixture(`${folder}/${name}`),
      guards: 'content',
      behind: behind(name),
    }));

/**
 * `guards` is what the format's checksums cover: `all`, all inside a `stream` that is still recognized, each file's
 * `content`, the whole but only at its `end`, or nothing. `behind` names its entry in BEHIND_CHECKSUMS.
 */
export const SAMPLES = [
  stream('cru with links', packed('x.cru', LINKED, { comment: 'note' })),
  stream('cru with opened files', packed('x.cru', WRAPPED, { archiver: 'none' })),
  stream('cru with far repeats', packed('x.zip', REPEATS, SOLID, unzipped)),
  stream('cru with large files', packed('x.cru', LARGE, { blockSize: 4096 })),
  stream('cru with mixing', packed('x.cru', fixed({ a: prose(1500) }), { effort: 'max' })),
  ...Object.entries(FROZEN).map(([name, sample]) => stream(`cru with ${name}`, () => withCodec(name, sample))),
  { title: 'cri', name: 'x.cri', make: packed('x.cru', LINKED, {}, (work) => work.read('x.cri')), behind: 'frames' },
  { title: 'cru1', name: 'x.cru', make: fixture('cru1/SAMPLE.CRU') },
  archive('x.tar', LINKED, { ...SOLID, tarFormat: 'gnu' }, { guards: undefined, behind: 'tar' }),
  { title: 'pax', name: 'x.tar', make: () => gunzipSync(fixture('tar/marked-pax.tar.gz')()), behind: 'tar' },
  archive('x.tar.gz', LINKED, SOLID, { guards: 'end' }),
  ...['zip', 'arj', 'lzh', 'zoo', 'uc2', '7z', 'gz', 'bz2', 'xz', 'zst'].map((extension) =>
    archive(`x.${extension}`, FILES, SOLID),
  ),
  ...['x.ha', 'x.br'].map((name) => archive(name, FILES, SOLID, { guards: 'stream' })),
  archive('x.zip', { ...FILES, link: LINKED.link }, PLAIN),
  archive('x.7z', FILES, PLAIN, { behind: '7z' }),
  ...real('7z', () => '7z'),
  ...real('arj', () => 'arj'),
  ...real('lha', (name) => (/level[01]/.test(name) ? 'lha' : undefined)),
  ...real('zoo'),
  ...real('ha'),
  // Its checksum is an XOR of 16-bit words, in which a wrong byte that is copied once cancels out.
  ...real('uc2').map((sample) => ({ ...sample, guards: undefined })),
];
