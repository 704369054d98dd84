import { COUNTS, DISTANCE_SYMBOLS, EXTRA_BITS, LENGTH_PRICES, LENGTH_SYMBOLS, PRICES, TOKENS } from './memory';

// A price is in sixteenths of a bit, shifted left by 8. The low byte of a length's price is the length itself, so
// that one `min` picks the cheapest length and tells which it was.

const DEAREST: i32 = 14 * 16;

export function lengthSymbol(length: u32): i32 {
  return load<u16>(length << 1, LENGTH_SYMBOLS);
}

export function distanceSymbol(token: u32): i32 {
  return load<u16>((token & 0xffff) << 1, DISTANCE_SYMBOLS);
}

export function price(symbol: i32): u32 {
  return load<u32>(symbol << 2, PRICES);
}

function count(symbol: i32): void {
  store<i32>(symbol << 2, load<i32>(symbol << 2, COUNTS) + 1, COUNTS);
}

/** 16 times the binary logarithm, nearly. */
function log2(value: i32): i32 {
  const whole = 31 - clz(value);
  const fraction = ((value << 8) >> whole) - 256;
  return (whole << 4) + ((fraction + ((fraction * (256 - fraction) * 88) >> 16) + 8) >> 4);
}

function priceAlphabet(first: i32, end: i32): void {
  let total = 1;
  for (let symbol = first; symbol < end; symbol++) total += load<i32>(symbol << 2, COUNTS);
  const whole = log2(2 * total);
  for (let symbol = first; symbol < end; symbol++) {
    const share = log2(max(2 * load<i32>(symbol << 2, COUNTS), 1));
    const bits = min(max(whole - share, 16), DEAREST) + 16 * i32(load<u8>(symbol, EXTRA_BITS));
    store<i32>(symbol << 2, bits << 8, PRICES);
  }
}

/** Prices each symbol by how often the tokens use it. */
export function learnPrices(tokenCount: i32, mainSymbols: i32, symbols: i32): void {
  memory.fill(COUNTS, 0, symbols << 2);
  for (let index = 0; index < tokenCount; index++) {
    const token = load<u32>(index << 2, TOKENS);
    if (token < 256) {
      count(token);
    } else {
      count(lengthSymbol(token >>> 16));
      count(distanceSymbol(token));
    }
  }
  priceAlphabet(0, mainSymbols);
  priceAlphabet(mainSymbols, symbols);
  for (let length = 3; length < 256; length++) {
    store<u32>(length << 2, price(lengthSymbol(length)) | length, LENGTH_PRICES);
  }
}
