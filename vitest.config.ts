import { defineConfig } from 'vitest/config';

const slow = [
  'tests/{package,notebooks,mpi}/**/*.test.ts',
  'tests/kernel/{lab,execute}/**/*.test.ts',
  'tests/docs/examples.test.ts',
  'tests/solvers/parallel.test.ts',
];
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
          // vitest would leave one core idle, which on two cores doubles the time.
          maxWorkers: '100%',
          testTimeout: 2 * minutes,
          hookTimeout: 2 * minutes,
        },
      },
      {
        test: {
          name: 'slow',
          include: slow,
          sequence: { groupOrder: 1 },
          testTimeout: 15 * minutes,
          hookTimeout: 15 * minutes,
        },
      },
    ],
  },
});
