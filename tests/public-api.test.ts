// Whatever is exported is a promise. A name may be added here; none may go.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import * as etastar from '../src/index.js';

const names = (object) => Object.keys(object).sort().join(' ');

test('the package exports these names', () => {
  expect(names(etastar)).toMatchInlineSnapshot(`"EtastarError Field Figure InputError InstabilityError InterruptedError Model PositionError StageError barotropicLimit cartesianGrid checkAnswer curvilinearGrid diagnose experiments launch noise openOutput openRun plot pressureAtHeight readNetcdf saveCsv sphericalGrid stencil sweep"`);
  expect(names(etastar.stencil)).toMatchInlineSnapshot(`"abs add after avgX avgY avgZ before diffX diffY diffZ div east ifPositive inverse latex max min mul neg nextLevel north previousLevel south sqrt square sub west"`);
  expect(names(etastar.diagnose)).toMatchInlineSnapshot(`"absoluteVorticity buoyancyFrequencySquared content density divergence energy kineticEnergy overturning potentialEnergy streamfunction surfaceEnergy transport volume vorticity"`);
  expect(names(etastar.plot)).toMatchInlineSnapshot(`"animation budget cGrid difference hovmoeller lines map matrix panels plane profile residuals section series spectrum"`);
  expect(names(etastar.experiments)).toMatchInlineSnapshot(`"damBreak gyre"`);
});

test('a folder of src imports only from those before it', () => {
  const layers = [
    'stencil',
    'mpi',
    'grid',
    'terms',
    'solvers',
    'dynamics',
    'diagnostics',
    'plot',
    'io',
    'model',
    'cli',
  ];
  const src = fileURLToPath(new URL('../src', import.meta.url));
  const layerOf = (path) => layers.indexOf(relative(src, path).split(sep)[0]);
  const files = readdirSync(src, { recursive: true }).filter((name) => name.endsWith('.ts') && name !== 'index.ts');
  const upward = files.flatMap((name) => {
    const path = join(src, name);
    const imports = Array.from(
      readFileSync(path, 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']+)'/g),
      (match) => match[1],
    );
    return imports
      .filter((target) => layerOf(join(dirname(path), target)) > layerOf(path))
      .map((target) => `${name}: ${target}`);
  });
  expect(files.length).toBeGreaterThan(100);
  expect(upward).toEqual([]);
});
