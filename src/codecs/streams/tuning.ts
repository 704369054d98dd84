import { MiB } from '../../base/limits.ts';

/**
 * For each compressor and effort: how far back it finds repeats, and the length of the pieces that threads compress
 * apart. zstd's window follows from its level.
 */
export const TUNING = {
  lzma2: {
    fast: { window: 4 * MiB, piece: 8 * MiB },
    normal: { window: 32 * MiB, piece: 64 * MiB },
    max: { window: 64 * MiB, piece: 128 * MiB },
  },
  zstd: {
    fast: { level: 3, window: 2 * MiB, piece: 8 * MiB },
    normal: { level: 19, window: 8 * MiB, piece: 32 * MiB },
    max: { level: 20, window: 32 * MiB, piece: 64 * MiB },
  },
  brotli: {
    fast: { quality: 4, window: 4 * MiB },
    normal: { quality: 11, window: 16 * MiB },
    max: { quality: 11, window: 16 * MiB },
  },
} as const;
