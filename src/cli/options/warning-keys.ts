/** The code of every warning and notice. Errors have codes too, but cannot be hidden. */
export const WARNING_KEYS: readonly string[] = `
  differs directory-checksum empty-name engine-fallback exists extended-attributes file-changed file-ignored
  file-unreadable folders-left-out hard-links-copied ignore-newer leading-path link-loop max-left-out metadata
  name-clash no-analysis no-end-marker no-index no-log no-match no-report no-stream not-applied not-converted
  not-deleted not-renamed other-format trailing-data xdev`
  .trim()
  .split(/\s+/);

/** GNU tar's other keys. They are accepted so that its command lines carry over, and change nothing. */
const TAR_KEYS = `
  alone-zero-block bad-dumpdir cachedir contiguous-cast decompress-program existing-file failed-read file-removed
  file-shrank file-unchanged filename-with-nuls ignore-archive missing-zero-blocks new-directory record-size
  rename-directory symlink-cast timestamp unknown-cast unknown-keyword verbose xattr-write`
  .trim()
  .split(/\s+/);

export function isWarningWord(word: string): boolean {
  const names = (key: string): boolean => word === key || word === `no-${key}`;
  return word === 'all' || word === 'none' || WARNING_KEYS.some(names) || TAR_KEYS.some(names);
}
