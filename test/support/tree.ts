import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { diskPath, nameFromBytes } from '../../src/base/names.ts';

/**
 * Creates a tree written as data. A value is a file's content, or one of `{ data, mode, mtime }`,
 * `{ folder: true, mode, mtime }`, `{ symlink }`, `{ hardlink }` and `{ fifo: true }`; `mtime` is in seconds.
 */
export function makeTree(root, tree) {
  const at = (path) => diskPath(join(root, path));
  const nodes = Object.entries(tree).map(([path, node]) => [
    path,
    typeof node === 'string' || node instanceof Uint8Array ? { data: node } : node,
  ]);
  for (const [path, node] of nodes) {
    fs.mkdirSync(at(node.folder ? path : dirname(path)), { recursive: true });
    if (node.symlink) fs.symlinkSync(diskPath(node.symlink), at(path));
    else if (node.hardlink) fs.linkSync(at(node.hardlink), at(path));
    else if (node.fifo) execFileSync('mkfifo', [at(path)]);
    else if (!node.folder) fs.writeFileSync(at(path), node.data ?? '');
  }
  for (const [path, node] of nodes.reverse()) {
    if (node.mtime !== undefined) fs.lutimesSync(at(path), node.mtime, node.mtime);
    if (node.mode !== undefined) fs.chmodSync(at(path), node.mode);
  }
  return root;
}

/** All that a restore must bring back, by path, for `toEqual`. Times are whole seconds, or left out. */
export function describeTree(root, { times = true } = {}) {
  const tree = {};
  const firstLink = new Map();
  const visit = (folder) => {
    const names = fs.readdirSync(diskPath(join(root, folder)), 'buffer').map(nameFromBytes);
    for (const path of names.sort().map((name) => (folder ? `${folder}/${name}` : name))) {
      const onDisk = diskPath(join(root, path));
      const stats = fs.lstatSync(onDisk, { bigint: true });
      const node = { mode: Number(stats.mode).toString(8) };
      if (times) node.mtime = Number(stats.mtimeNs / 1_000_000_000n);
      if (stats.isSymbolicLink()) node.symlink = nameFromBytes(fs.readlinkSync(onDisk, 'buffer'));
      if (stats.isFile() && firstLink.has(stats.ino)) node.hardlink = firstLink.get(stats.ino);
      else if (stats.isFile()) node.data = fs.readFileSync(onDisk, 'latin1');
      if (!firstLink.has(stats.ino)) firstLink.set(stats.ino, path);
      tree[path] = node;
      if (stats.isDirectory()) visit(path);
    }
  };
  visit('');
  return tree;
}
