import type { Entry } from '../../base/entry.ts';

// GNU tar sets a folder's mode and time as soon as a member outside it comes, and again for each later entry of that
// folder. bsdtar takes the mode only from the entry that creates the folder, and sets everything at the end.

const OWNER_RWX = 0o700;

/**
 * The order of headers from which GNU tar and bsdtar both restore folder modes and times, although the regular files
 * come in the order given. A folder may come more than once; its first and last entries are the caller's own object,
 * and one between them is a copy with a writable mode.
 */
export function tarLayout<E extends Entry>(inPathOrder: E[], filesInOrder: E[]): E[] {
  const files = inPathOrder.filter((entry) => entry.type === 'file');
  if (files.every((file, index) => file.path === filesInOrder[index]?.path)) return inPathOrder;
  const layout = new Layout(inPathOrder);
  for (const file of filesInOrder) layout.addFile(file);
  return layout.finish();
}

class Layout<E extends Entry> {
  readonly #inPathOrder: E[];
  readonly #folders: Map<string, E>;
  readonly #headers: E[] = [];
  readonly #created = new Set<E>();
  /** The folders whose mode and time GNU tar has yet to set, outermost first. */
  readonly #pending: E[] = [];
  /** The folders that GNU tar would leave wrong without one more entry. */
  readonly #disturbed = new Set<E>();

  constructor(inPathOrder: E[]) {
    this.#inPathOrder = inPathOrder;
    this.#folders = new Map(inPathOrder.filter(({ type }) => type === 'folder').map((folder) => [folder.path, folder]));
  }

  addFile(file: E): void {
    this.#leaveFoldersWithout(file.path);
    this.#create(file);
  }

  /**
   * All else follows in path order, each thing under an entry of its folder. GNU tar makes a symlink that has `..` or
   * is absolute only at the very end, and waits with the folder only if that was pending when the link came.
   */
  finish(): E[] {
    this.#leaveFoldersWithout('');
    const isNew = (entry: E): boolean => entry.type !== 'file' && !this.#created.has(entry);
    for (const entry of this.#inPathOrder) {
      const parent = isNew(entry) && this.#parentOf(entry);
      if (parent) this.#disturbed.add(parent);
    }
    return this.#headers.concat(this.#inPathOrder.filter((entry) => isNew(entry) || this.#disturbed.has(entry)));
  }

  #create(entry: E): void {
    const parent = this.#parentOf(entry);
    if (parent && !this.#created.has(parent)) {
      this.#create(parent);
      this.#created.add(parent);
      this.#pending.push(parent);
    } else if (parent && this.#pending.at(-1) !== parent) this.#disturbed.add(parent);
    this.#headers.push(entry);
  }

  #leaveFoldersWithout(path: string): void {
    for (let top = this.#pending.at(-1); top && !path.startsWith(`${top.path}/`); top = this.#pending.at(-1)) {
      this.#pending.pop();
      if (top.mode === undefined || (top.mode & OWNER_RWX) === OWNER_RWX) continue;
      this.#headers.push({ ...top, mode: top.mode | OWNER_RWX });
      this.#disturbed.add(top);
    }
  }

  /** The nearest folder above it that has an entry. */
  #parentOf({ path }: E): E | undefined {
    for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
      const folder = this.#folders.get(path.slice(0, end));
      if (folder) return folder;
    }
    return undefined;
  }
}
