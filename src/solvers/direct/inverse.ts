import { HALO, wrap } from '../../stencil/position.js';
import type { Variable } from '../../stencil/variable.js';
import { Basins } from '../basins.js';
import type { Plane } from '../operator.js';
import { reserveNumbers, reserveWords } from '../routine.js';
import { Factor } from './factor.js';

/** A function that sets `to` to the inverse of a plane times `from`. In a basin without mass, both lose their mean. */
export function exactInverse(plane: Plane, labels: Int32Array, from: Variable, to: Variable): () => void {
  const { machine, nx, ny, stride, rows, partition, communicator } = from.tile;
  const factor = new Factor(plane, machine, communicator);
  const { vector, order } = factor;
  const basins = new Basins(labels.length > 0 ? order.map((column) => labels[column]) : labels);

  // The factor's parts are not strips of rows, so several ranks need a copy of the whole source.
  const ownRows = ({ data }: Variable): Float64Array => data.subarray(stride * HALO, stride * (HALO + rows.count));
  const own = ownRows(from);
  const whole = communicator.size > 1 ? reserveNumbers(machine, stride * ny) : own;
  const starts = partition.map((row) => stride * row);

  const [sources, results] = [reserveWords(machine, order.length), reserveWords(machine, stride * rows.count)];
  const [origin, first, target] = [whole.byteOffset + 8 * HALO, vector.byteOffset, ownRows(to).byteOffset];
  // Land gets the ground's 0.
  results.fill(first + 8 * order.length);
  for (let node = 0; node < order.length; node++) {
    const j = Math.floor(order[node] / nx);
    const at = order[node] + (stride - nx) * j;
    sources[node] = origin + 8 * at;
    if (j >= rows.first && j < rows.first + rows.count) results[HALO + at - stride * rows.first] = first + 8 * node;
  }
  for (let row = HALO; row < results.length; row += stride) {
    for (let n = 1; n <= HALO; n++) for (const i of [-n, nx + n - 1]) results[row + i] = results[row + wrap(i, nx)];
  }
  const { gather } = factor.routines;
  return () => {
    if (whole !== own) {
      whole.set(own, stride * rows.first);
      communicator.share(whole, starts);
    }
    gather(first, sources.byteOffset, sources.length);
    basins.removeMeans(vector);
    factor.solve();
    basins.removeMeans(vector);
    gather(target, results.byteOffset, results.length);
    to.touch();
  };
}
