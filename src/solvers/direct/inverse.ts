import { HALO, wrap } from '../../stencil/position.js';
import type { Variable } from '../../stencil/variable.js';
import { Basins } from '../basins.js';
import type { Plane } from '../operator.js';
import { reserveNumbers, reserveWords } from '../routine.js';
import { dissect } from './dissection.js';
import { Factor } from './factor.js';
import { Network } from './network.js';

/** A function that sets `to` to the inverse of a plane times `from`. In a basin without mass, both lose their mean. */
export function exactInverse(plane: Plane, labels: Int32Array, from: Variable, to: Variable): () => void {
  const { machine, nx, ny, stride, rows, partition, communicator } = from.tile;
  const dissection = dissect(plane);
  const network = new Network(plane, dissection);
  const factor = new Factor(machine, network, dissection);
  const [{ vector }, { order }, { nodes }] = [factor, dissection, network];
  const basins = new Basins(labels.length > 0 ? order.map((column) => labels[column]) : labels);

  // Every rank solves the whole problem, so several ranks need a copy of the whole source.
  const ownRows = ({ data }: Variable): Float64Array => data.subarray(stride * HALO, stride * (HALO + rows.count));
  const own = ownRows(from);
  const whole = communicator.size > 1 ? reserveNumbers(machine, stride * ny) : own;
  const starts = partition.map((row) => stride * row);

  const [sources, results] = [reserveWords(machine, order.length), reserveWords(machine, stride * rows.count)];
  const [origin, first, target] = [whole.byteOffset + 8 * HALO, vector.byteOffset, ownRows(to).byteOffset];
  for (let node = 0; node < order.length; node++) {
    sources[node] = origin + 8 * (order[node] + (stride - nx) * Math.floor(order[node] / nx));
  }
  for (let j = 0; j < rows.count; j++) {
    for (let i = 0; i < stride; i++)
      results[i + stride * j] = first + 8 * nodes[wrap(i - HALO, nx) + nx * (rows.first + j)];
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
