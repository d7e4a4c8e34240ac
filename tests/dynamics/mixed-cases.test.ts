import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Model } from '../../src/index.js';
import { advance } from '../terms/measures.js';
import { MIXED_CASES, statistics, STEPS } from './mixed-cases.js';

// Some of these models have options that do nothing.
vi.spyOn(console, 'warn').mockImplementation(() => {});

const answers = JSON.parse(readFileSync(new URL('fixtures/mitgcm.json', import.meta.url), 'utf8'));

test.each(Object.entries(MIXED_CASES))('agrees with MITgcm to 12 digits for %s', (name, options) => {
  const { u, v, w, eta, theta, salt, tracers } = advance(new Model(options), STEPS).state;
  for (const [field, { values }] of Object.entries({ u, v, w, eta, theta, salt, ...tracers })) {
    const expected = answers[name][field];
    statistics(values).forEach((value, n) =>
      expect(Math.abs(value - expected[n]), field).toBeLessThan(1e-12 * expected[0]),
    );
  }
});
