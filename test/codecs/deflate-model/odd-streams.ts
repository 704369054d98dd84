import { generator } from '../../support/data.ts';

const RUN_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const FIXED_LITERALS = Array.from({ length: 288 }, (_, n) => (n < 144 ? 8 : n < 256 ? 9 : n < 280 ? 7 : 8));
const FIXED_DISTANCES = Array(32).fill(5);

function ranges(first, count, extraBits) {
  let base = first;
  return Array.from({ length: count }, (_, n) => {
    base += 2 ** extraBits(n);
    return { base: base - 2 ** extraBits(n), bits: extraBits(n) };
  });
}

const LENGTHS = [...ranges(3, 28, (n) => Math.max((n >> 2) - 1, 0)), { base: 258, bits: 0 }];
const DISTANCES = ranges(1, 30, (n) => Math.max((n >> 1) - 1, 0));

/** A valid stream that no encoder would write: every choice that the format leaves open is made by chance. */
export function oddStream(seed) {
  const next = generator(seed);
  const below = (limit) => (next() >>> 8) % limit;
  const bits = [];
  let size = 0;
  const put = (value, count) => {
    for (let bit = 0; bit < count; bit++) bits.push((value >> bit) & 1);
  };
  const pad = () => put(below(256), -bits.length & 7);

  /** Returns a function that writes a symbol. */
  const codeFor = (lengths) => {
    const codes = [];
    for (let length = 1, code = 0; length < 16; length++, code *= 2) {
      for (const [symbol, own] of lengths.entries()) if (own === length) codes[symbol] = code++;
    }
    return (symbol) => {
      for (let bit = lengths[symbol] - 1; bit >= 0; bit--) bits.push((codes[symbol] >> bit) & 1);
    };
  };

  /** A complete code for the symbols and some others, whatever their counts. */
  const anyLengths = (used, count, limit) => {
    const symbols = new Set(used);
    for (let spare = below(4); spare > 0 || symbols.size < 2; spare--) symbols.add(below(count));
    const depths = [1, 1];
    while (depths.length < symbols.size) {
      const leaf = below(2) ? depths.length - 1 : below(depths.length);
      if (depths[leaf] < limit) depths.push(++depths[leaf]);
    }
    const lengths = Array(count).fill(0);
    for (const symbol of symbols) lengths[symbol] = depths.pop();
    return lengths;
  };

  const listed = (lengths, least) => {
    const needed = Math.max(lengths.findLastIndex(Boolean) + 1, least);
    return lengths.slice(0, needed + below(lengths.length - needed + 1));
  };

  const anyRuns = (lengths) => {
    const runs = [];
    for (let at = 0; at < lengths.length; ) {
      let same = 1;
      while (lengths[at + same] === lengths[at]) same++;
      const choices = [[lengths[at], 1, 0]];
      if (same >= 3 && lengths[at - 1] === lengths[at]) choices.push([16, 3, 2]);
      if (same >= 3 && lengths[at] === 0) choices.push([17, 3, 3]);
      if (same >= 11 && lengths[at] === 0) choices.push([18, 11, 7]);
      const [symbol, least, extraBits] = choices[below(choices.length)];
      const extra = below(Math.min(2 ** extraBits, same - least + 1));
      runs.push({ symbol, extra, extraBits });
      at += least + extra;
    }
    return runs;
  };

  const putTrees = (literals, distances) => {
    const lists = [listed(literals, 257), listed(distances, 1)];
    const runs = anyRuns(lists.flat());
    const runLengths = anyLengths(
      runs.map((run) => run.symbol),
      19,
      7,
    );
    const inOrder = listed(
      RUN_ORDER.map((symbol) => runLengths[symbol]),
      4,
    );
    put(lists[0].length - 257, 5);
    put(lists[1].length - 1, 5);
    put(inOrder.length - 4, 4);
    for (const length of inOrder) put(length, 3);
    const putRun = codeFor(runLengths);
    for (const { symbol, extra, extraBits } of runs) {
      putRun(symbol);
      put(extra, extraBits);
    }
  };

  const anyToken = () => {
    if (size === 0 || below(3) > 0) {
      size++;
      return { symbol: below(8) ? 97 + below(3) : below(256) };
    }
    const distance = 1 + below(Math.min(size, below(2) ? 40 : 32768));
    const slot = DISTANCES.findLastIndex(({ base }) => base <= distance);
    const index = below(3) ? below(6) : below(2) ? 27 : below(29);
    // Symbol 284 with all its extra bits set is the second way to say 258.
    const extra = index === 27 && below(2) ? 31 : below(2 ** LENGTHS[index].bits);
    size += LENGTHS[index].base + extra;
    return { symbol: 257 + index, extra, slot, distance };
  };

  const putCodedBlock = (dynamic, count) => {
    const tokens = [...Array.from({ length: count }, anyToken), { symbol: 256 }];
    const slots = tokens.filter((token) => token.distance).map((token) => token.slot);
    const literals = dynamic
      ? anyLengths(
          tokens.map((token) => token.symbol),
          286,
          15,
        )
      : FIXED_LITERALS;
    const distances = !dynamic ? FIXED_DISTANCES : slots.length > 0 ? anyLengths(slots, 30, 15) : [0];
    if (dynamic) putTrees(literals, distances);
    const putLiteral = codeFor(literals);
    const putSlot = codeFor(distances);
    for (const { symbol, extra, slot, distance } of tokens) {
      putLiteral(symbol);
      if (!distance) continue;
      put(extra, LENGTHS[symbol - 257].bits);
      putSlot(slot);
      put(distance - DISTANCES[slot].base, DISTANCES[slot].bits);
    }
  };

  const putStoredBlock = (count) => {
    pad();
    put(count, 16);
    put(~count, 16);
    for (let left = count; left > 0; left--) put(97 + below(3), 8);
    size += count;
  };

  for (let left = below(8); left >= 0; left--) {
    const type = below(3);
    const count = below(3) ? below(below(4) ? 60 : 2500) : 0;
    put(+(left === 0), 1);
    put(type, 2);
    if (type === 0) putStoredBlock(count);
    else putCodedBlock(type === 2, count);
  }
  pad();
  const bytes = Buffer.alloc(bits.length / 8);
  for (const [at, bit] of bits.entries()) bytes[at >> 3] |= bit << (at & 7);
  return bytes;
}
