import { basename } from 'node:path';
import type { Adapter } from './adapter.ts';
import { adapterNamed, allAdapters } from './choose.ts';

const TARBALLS: Record<string, string> = {
  '.tar': 'none',
  '.tar.gz': 'gzip',
  '.tgz': 'gzip',
  '.tar.xz': 'xz',
  '.txz': 'xz',
  '.tar.zst': 'zstd',
  '.tzst': 'zstd',
  '.tar.bz2': 'bzip2',
  '.tbz2': 'bzip2',
  '.tar.br': 'brotli',
};

export interface KnownExtension {
  /** As it is in the name. */
  extension: string;
  adapter: Adapter;
  tar: boolean;
}

/** The archivers' own first, in the table's order. */
export function knownExtensions(): string[] {
  return [...new Set([...allAdapters().flatMap(({ extensions }) => extensions), ...Object.keys(TARBALLS)])];
}

/** What the name's extension says, in either case. */
export function extensionOf(path: string): KnownExtension | undefined {
  const name = basename(path).toLowerCase();
  const [found] = knownExtensions()
    .filter((extension) => name.endsWith(extension))
    .sort((a, b) => b.length - a.length);
  if (found === undefined) return undefined;
  const compressor = TARBALLS[found];
  const adapter = compressor
    ? adapterNamed(compressor)
    : allAdapters().find(({ extensions }) => extensions.includes(found));
  return adapter && { extension: path.slice(-found.length), adapter, tar: compressor !== undefined };
}

/** The path without a known extension. */
export function withoutExtension(path: string): string {
  return path.slice(0, path.length - (extensionOf(path)?.extension.length ?? 0));
}

export function defaultExtension(adapter: Adapter, tar: boolean): string {
  const tarball = Object.keys(TARBALLS).find((extension) => TARBALLS[extension] === adapter.name);
  return (tar && tarball) || adapter.extensions[0];
}
