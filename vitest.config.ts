import { defineConfig } from 'vitest/config';

const SLOW = 'test/**/*.slow.test.ts';

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: [SLOW],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: 'slow', include: [SLOW], testTimeout: 1_800_000, hookTimeout: 600_000 } },
    ],
  },
});
