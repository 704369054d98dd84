// HSC: prediction by partial matching, of orders 4 down to 0.

import { code, target, UNKNOWN } from './coder';
import {
  addContext,
  appendItem,
  countItem,
  findContext,
  highestNewOrder,
  lengthOf,
  listOf,
  moveToFront,
  orderOf,
  resetContexts,
  sumOf,
} from './contexts';
import { DOUBTS, EXCLUDED, VISITS } from './memory';

export const HSC_END: i32 = 256;

let history: u32 = 0;
let streak: i32 = 0;
/** A byte is excluded while its place in EXCLUDED holds the number of the current symbol. */
let symbolNumber: u32 = 0;

export function resetHsc(): void {
  resetContexts();
  memory.fill(EXCLUDED, 0, 1024);
  for (let order = 0; order <= 4; order++) store<i32>(order << 2, order === 0 ? 16 : 15, DOUBTS);
  history = 0;
  streak = 0;
  symbolNumber = 0;
}

function isOpen(byte: i32): bool {
  return load<u32>(byte << 2, EXCLUDED) !== symbolNumber;
}

function openCount(item: i32): i32 {
  return select(load<i32>(item) >> 8, 0, isOpen(load<u8>(item)));
}

/** `rare` is how many of the bytes on offer have a count below 3. */
function escapeWeight(context: i32, rare: i32): i32 {
  const length = lengthOf(context);
  const sum = sumOf(context);
  if (sum === 1) return load<i32>(orderOf(context) << 2, DOUBTS) >= 16 ? 2 : 1;
  if (length === 256) return 1;
  if (length === 1 || sum > 2 * length) return max(rare, 1);
  return max(sum === length ? 2 * rare + (length >> 1) : (2 * length * rare) / sum, 1);
}

/** Returns the address of the symbol's item, or 0 for an escape. */
function codeInContext(context: i32, symbol: i32, boostShift: i32): i32 {
  const list = listOf(context);
  const end = list + (lengthOf(context) << 2);
  let open = 0;
  let rare = 0;
  let before = 0;
  let hit = 0;
  for (let item = list; item < end; item += 4) {
    const count = openCount(item);
    const isSymbol = i32(load<u8>(item)) === symbol;
    hit = select(item, hit, isSymbol);
    before = select(open, before, isSymbol);
    open += count;
    rare += i32(u32(count - 1) < 2);
  }
  const total = (open << boostShift) + escapeWeight(context, rare);
  const decoding = symbol === UNKNOWN;
  const wanted = decoding ? i32(target(total)) >> boostShift : open;
  if (wanted < open) {
    for (hit = list; before + openCount(hit) <= wanted; hit += 4) before += openCount(hit);
  }
  if (hit !== 0) code(decoding, before << boostShift, (load<i32>(hit) >> 8) << boostShift, total);
  else code(decoding, open << boostShift, total - (open << boostShift), total);
  return hit;
}

function noteVisit(context: i32, isHit: bool): void {
  if (sumOf(context) === 1) {
    const doubt = DOUBTS + (orderOf(context) << 2);
    store<i32>(doubt, isHit ? max(load<i32>(doubt) - 1, 0) : min(load<i32>(doubt) + 1, 32));
  }
  if (isHit) {
    streak = min(streak + 1, 10);
    moveToFront(context);
    return;
  }
  streak = 0;
  for (let item = listOf(context), end = item + (lengthOf(context) << 2); item < end; item += 4) {
    store<u32>(i32(load<u8>(item)) << 2, symbolNumber, EXCLUDED);
  }
}

function codeWithoutContext(symbol: i32): i32 {
  let total = 1;
  for (let byte = 0; byte < 256; byte++) total += i32(isOpen(byte));
  const wanted = symbol === UNKNOWN ? i32(target(total)) : UNKNOWN;
  let before = 0;
  let chosen = 0;
  for (; chosen < HSC_END; chosen++) {
    if (!isOpen(chosen)) continue;
    if (chosen === symbol || before === wanted) break;
    before++;
  }
  code(symbol === UNKNOWN, before, 1, total);
  return chosen;
}

/** `visitsEnd` is just past the last visited context, and `hit` is the byte's item there, or 0. */
function learn(byte: i32, visitsEnd: i32, hit: i32): void {
  const firstOrder = visitsEnd > VISITS ? orderOf(load<i32>(VISITS)) : -1;
  let end = visitsEnd;
  if (hit !== 0) {
    end -= 4;
    countItem(load<i32>(end), hit);
  }
  for (; end > VISITS; end -= 4) appendItem(load<i32>(end - 4), byte, VISITS, end);
  for (let order = highestNewOrder(); order > firstOrder; order--) addContext(history, order, byte);
  history = (history << 8) | byte;
}

/** Codes a byte or HSC_END, and returns it. */
export function codeHsc(symbol: i32): i32 {
  symbolNumber++;
  let visitsEnd = VISITS;
  let hit = 0;
  for (let order = 4; order >= 0 && hit === 0; order--) {
    const context = findContext(history, order);
    if (context === 0) continue;
    // An escape ends the streak, so only the first visit is ever boosted.
    const boostShift = streak === 10 && sumOf(context) <= 4 ? 2 : i32(streak >= 5);
    hit = codeInContext(context, symbol, boostShift);
    noteVisit(context, hit !== 0);
    store<i32>(visitsEnd, context);
    visitsEnd += 4;
  }
  const coded = hit !== 0 ? i32(load<u8>(hit)) : codeWithoutContext(symbol);
  if (coded !== HSC_END) learn(coded, visitsEnd, hit);
  return coded;
}
