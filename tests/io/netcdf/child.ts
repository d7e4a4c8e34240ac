// Runs in a process of its own, which can be killed, or limited in the size of its files.
//   child <save | stream | load> <path> [the number of the read at which to die]
import { resolveParameters } from '../../../src/dynamics/parameters/resolve.js';
import { cartesianGrid } from '../../../src/grid/builders.js';
import { readCheckpoint, writeCheckpoint } from '../../../src/io/netcdf/checkpoint.js';
import { NetcdfWriter } from '../../../src/io/netcdf/writer.js';

const [task, path, fatalRead] = process.argv.slice(2);
const grid = cartesianGrid({ nx: 40, ny: 40, nr: 10, dx: 1000, depth: 100 });
let reads = 0;
const filled = (value) => ({
  origin: 'the test',
  readRows({ count }) {
    if (++reads === Number(fatalRead)) process.kill(process.pid, 'SIGKILL');
    return new Float64Array(grid.nx * count * grid.nr).fill(value);
  },
});
const names = ['a', 'b'];
const place = { position: 'c', surface: false, unit: '' };

try {
  if (task === 'load') await readCheckpoint(path);
  if (task === 'save') {
    const fields = Object.fromEntries(names.map((name) => [name, { ...place, data: filled(1) }]));
    const parameters = resolveParameters({ dt: 1 }, grid);
    await writeCheckpoint(path, { grid, parameters, restart: { iteration: 99, hasHistory: true, fields } });
  }
  if (task === 'stream') {
    const writer = await NetcdfWriter.create(path, grid, {
      variables: names.map((name) => ({ name, ...place })),
      precision: 64,
    });
    for (let n = 1; n <= 20; n++) writer.append({ iteration: n, time: n, fields: { a: filled(n), b: filled(-n) } });
  }
} catch (error) {
  console.log(`${error.name}: ${error.message}`);
}
