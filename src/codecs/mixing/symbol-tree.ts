// A byte is coded as a walk down a binary tree. Common bytes lie near the root, which saves steps and cache misses,
// and bytes that behave alike share branches, so that what is learned of one helps with the others.

/** A slot of the hash table holds the histories of this many nodes. */
const NODES_PER_SLOT = 14;
const NODE_BYTES = 8;
const RANKS_AT = 256 * NODE_BYTES;
const LEAF = 256;
/** The larger, the more balance counts beside likeness. */
const GAP_DAMPING = 16;

/** Classes of bytes, each cut into families by `|`. All other bytes follow in numerical order. */
const TEXT_CLASSES = [
  ' |\t|\r\n',
  '.,;:!?|)]}>|"\'`|([{<|=+*&^%~|-_/|\\#$@',
  '0123456789',
  'AEIOUY|BCDFGHJKLMNPQRSTVWXZ',
  'eaoiuy',
  'rlnm|hwvjxzq|sc|tdgk|pbf',
];

interface Leaf {
  byte: number;
  weight: number;
  /** How unlike the leaf before it this one is. */
  gap: number;
}

interface Branch {
  weight: number;
  /** The rank of the first leaf on the right. */
  split: number;
  children: [Branch | Leaf, Branch | Leaf];
}

/** For each byte, how common it is: 0 if absent, and otherwise 1 to 15, each level twice as common as the last. */
export function measureLevels(bytes: Uint8Array): Uint8Array {
  const counts = new Uint32Array(256);
  for (let at = 0; at < bytes.length; at++) counts[bytes[at]!]!++;
  const top = Math.clz32(Math.max(...counts));
  return Uint8Array.from(counts, (count) => (count === 0 ? 0 : Math.max(1, 15 + top - Math.clz32(count))));
}

/** The tree as the model reads it: 256 nodes, the root first, and then each byte's rank among the leaves. */
export function buildTree(levels: Uint8Array, isText: boolean): Buffer {
  const leaves = orderLeaves(levels, isText);
  const table = Buffer.alloc(RANKS_AT + 256);
  for (const [rank, leaf] of leaves.entries()) table[RANKS_AT + leaf.byte] = rank;
  const places = placeInSlots(grow(leaves, 0) as Branch);
  const branches = [...places.keys()];
  for (const [number, branch] of branches.entries()) {
    const at = number * NODE_BYTES;
    for (const [bit, child] of branch.children.entries()) {
      table.writeUInt16LE('byte' in child ? LEAF + child.byte : branches.indexOf(child), at + 2 * bit);
    }
    table[at + 4] = branch.split;
    table[at + 5] = places.get(branch)!;
  }
  return table;
}

function orderLeaves(levels: Uint8Array, isText: boolean): Leaf[] {
  const gaps = new Map<number, number>();
  for (const members of isText ? TEXT_CLASSES : []) {
    for (const [familyIndex, family] of members.split('|').entries()) {
      for (const [index, byte] of Buffer.from(family).entries()) gaps.set(byte, index ? 1 : familyIndex ? 3 : 8);
    }
  }
  for (let byte = 0; byte < 256; byte++) {
    const alignment = (byte | 256) & -(byte | 256);
    if (!gaps.has(byte)) gaps.set(byte, 32 - Math.clz32(alignment));
  }
  const leaves: Leaf[] = [];
  let gap = 0;
  for (const [byte, ownGap] of gaps) {
    gap = Math.max(gap, ownGap);
    // Bytes 0 and 1 are always there, so that the root is a branch.
    if (levels[byte] === 0 && byte > 1) continue;
    leaves.push({ byte, weight: 1 << levels[byte]!, gap });
    gap = 0;
  }
  return leaves;
}

/** Cuts where the lighter side's weight, times the damped gap, is greatest. */
function grow(leaves: Leaf[], firstRank: number): Branch | Leaf {
  if (leaves.length === 1) return leaves[0]!;
  const weight = leaves.reduce((sum, leaf) => sum + leaf.weight, 0);
  let cut = 1;
  for (let at = 1, left = 0, best = 0; at < leaves.length; at++) {
    left += leaves[at - 1]!.weight;
    const score = Math.min(left, weight - left) * (leaves[at]!.gap + GAP_DAMPING);
    if (score > best) [best, cut] = [score, at];
  }
  const split = firstRank + cut;
  return { weight, split, children: [grow(leaves.slice(0, cut), firstRank), grow(leaves.slice(cut), split)] };
}

/** Fills each slot with the heaviest branches under its first one. Place 0 begins a slot. */
function placeInSlots(root: Branch): Map<Branch, number> {
  const places = new Map<Branch, number>();
  const firsts = [root];
  for (const first of firsts) {
    const frontier = [first];
    for (let place = 0; place < NODES_PER_SLOT && frontier.length > 0; place++) {
      const heaviest = frontier.shift()!;
      places.set(heaviest, place);
      frontier.push(...heaviest.children.filter((child) => 'split' in child));
      frontier.sort((a, b) => b.weight - a.weight);
    }
    firsts.push(...frontier);
  }
  return places;
}
