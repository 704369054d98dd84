import { findMatches, remember, resetMatches } from './matches';
import { CHOICES, COSTS, FIRST_MATCH, INPUT, LENGTH_PRICES, MATCHES, REMAINDERS, TOKENS } from './memory';
import { distanceSymbol, learnPrices, lengthSymbol, price } from './prices';

export { DISTANCE_SYMBOLS, EXTRA_BITS, INPUT, LENGTH_SYMBOLS, SEGMENT, TOKENS } from './memory';

const ONE_BYTE: u32 = 1 << 16;

let maxLength: i32 = 0;
let mainSymbols: i32 = 0;
let symbols: i32 = 0;

/** Starts on new input, whose bytes before `start` may be copied from. */
export function begin(window: i32, longest: i32, main: i32, all: i32, start: i32): void {
  maxLength = longest;
  mainSymbols = main;
  symbols = all;
  resetMatches(window);
  remember(INPUT, start);
}

/** A rough gain in bits over literals, for choosing without prices. */
function worth(token: u32): i32 {
  return 5 * i32(token >>> 16) - (32 - clz(i32(token & 0xffff))) - 4;
}

function longestMatch(at: i32, end: i32, known: i32, depth: i32): u32 {
  const last = findMatches(at, min(maxLength, end - at), known, depth, MATCHES) - 4;
  return last < MATCHES ? 0 : load<u32>(last);
}

/** Takes each longest match unless the next byte starts a better one. Returns the number of tokens. */
export function parseLazily(start: i32, end: i32, depth: i32, enough: i32): i32 {
  let count = 0;
  for (let at = start; at < end; ) {
    let match = longestMatch(at, end, 0, depth);
    if (worth(match) <= 0) {
      store<u32>(count++ << 2, load<u8>(at++), TOKENS);
      continue;
    }
    let searched = at + 1;
    while (i32(match >>> 16) < enough) {
      const next = longestMatch(searched++, end, (match >>> 16) - 1, depth >> 1);
      if (worth(next) <= worth(match) + 2) break;
      store<u32>(count++ << 2, load<u8>(at++), TOKENS);
      match = next;
    }
    store<u32>(count++ << 2, match, TOKENS);
    at += match >>> 16;
    remember(searched, at);
  }
  return count;
}

/**
 * Lists the matches at each position, and chooses the longest for a start. Inside a match of `enough` bytes nothing
 * is searched: there the only offer is the remainder of that match.
 */
function listMatches(start: i32, end: i32, depth: i32, enough: i32): void {
  let list = MATCHES;
  for (let at = start; at < end; at++) {
    let row = (at - start) << 2;
    const first = list;
    list = findMatches(at, min(maxLength, end - at), 0, depth, list);
    let longest: u32 = list > first ? load<u32>(list - 4) : 0;
    store<i32>(row, first, FIRST_MATCH);
    store<u32>(row, 0, REMAINDERS);
    store<u32>(row, worth(longest) > 4 ? longest : u32(load<u8>(at)), CHOICES);
    if (i32(longest >>> 16) < enough) continue;
    const from = at + 1;
    while (longest >>> 16 > 3) {
      longest -= ONE_BYTE;
      row += 4;
      at++;
      store<i32>(row, list, FIRST_MATCH);
      store<u32>(row, longest, REMAINDERS);
      store<u32>(row, longest, CHOICES);
    }
    remember(from, at + 1);
  }
  store<i32>((end - start) << 2, list, FIRST_MATCH);
}

function costOfWhole(match: u32, row: i32): u32 {
  const length = match >>> 16;
  return price(lengthSymbol(length)) + price(distanceSymbol(match)) + load<u32>(row + (length << 2), COSTS);
}

/** From the end backwards, chooses at each position the token that makes all the rest cheapest. */
function chooseCheapest(start: i32, end: i32): void {
  let cost: u32 = 0;
  store<u32>((end - start) << 2, 0, COSTS);
  for (let at = end - 1; at >= start; at--) {
    const row = (at - start) << 2;
    let choice: u32 = load<u8>(at);
    cost += price(choice);
    let whole = load<u32>(row, REMAINDERS);
    let step: u32 = 3 << 2;
    const last = load<i32>(row + 4, FIRST_MATCH);
    for (let list = load<i32>(row, FIRST_MATCH); list < last; list += 4) {
      const match = load<u32>(list);
      if (match >>> 16 > 255) whole = match;
      let best: u32 = 0xf0000000;
      for (const top = min<u32>(match >>> 16, 255) << 2; step <= top; step += 4) {
        best = min(best, load<u32>(step, LENGTH_PRICES) + load<u32>(row + step, COSTS));
      }
      const total = (best & ~255) + price(distanceSymbol(match));
      choice = select(((best & 255) << 16) | (match & 0xffff), choice, total < cost);
      cost = min(cost, total);
    }
    if (whole !== 0) {
      const total = costOfWhole(whole, row);
      choice = select(whole, choice, total < cost);
      cost = min(cost, total);
    }
    store<u32>(row, cost, COSTS);
    store<u32>(row, choice, CHOICES);
  }
}

function followChoices(length: i32): i32 {
  let count = 0;
  for (let offset = 0; offset < length; count++) {
    const token = load<u32>(offset << 2, CHOICES);
    store<u32>(count << 2, token, TOKENS);
    offset += max<i32>(token >>> 16, 1);
  }
  return count;
}

/** Finds the cheapest parse `passes` times, each at the prices that the one before earned. */
export function parseByPrice(start: i32, end: i32, depth: i32, enough: i32, passes: i32): i32 {
  listMatches(start, end, depth, enough);
  let count = followChoices(end - start);
  for (let pass = 0; pass < passes; pass++) {
    learnPrices(count, mainSymbols, symbols);
    chooseCheapest(start, end);
    count = followChoices(end - start);
  }
  return count;
}
