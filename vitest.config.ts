import { defineConfig } from 'vitest/config';

const slow = ['tests/package/**/*.test.ts', 'tests/notebooks/**/*.test.ts', 'tests/mpi/**/*.test.ts'];
const minutes = 60_000;

// The limits only end a test that hangs. They leave room for a busy two-core machine.
export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'quick',
          include: ['tests/**/*.test.ts'],
          exclude: slow,
          testTimeout: 2 * minutes,
          hookTimeout: 2 * minutes,
        },
      },
      { test: { name: 'slow', include: slow, testTimeout: 15 * minutes, hookTimeout: 15 * minutes } },
    ],
  },
});
