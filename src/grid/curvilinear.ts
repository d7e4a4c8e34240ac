import { wrap } from '../stencil/position.js';
import {
  DESCRIPTOR_NAMES,
  type ColumnFunction,
  type CurvilinearDefinition,
  type DescriptorName,
  type HorizontalGrid,
} from './horizontal.js';

/** Values of nx * ny columns, continued periodically. */
export function periodic(values: ArrayLike<number>, nx: number, ny: number): ColumnFunction {
  return (i, j) => values[wrap(i, nx) + nx * wrap(j, ny)];
}

export function curvilinear(definition: CurvilinearDefinition): HorizontalGrid {
  const { nx, ny, geographic, radius, descriptors, angle } = definition;
  const repeat = (values: Float64Array): ColumnFunction => periodic(values, nx, ny);
  const corners = (values: Float64Array): ColumnFunction => {
    return (i, j) => values[(i === nx ? i : wrap(i, nx)) + (nx + 1) * (j === ny ? j : wrap(j, ny))];
  };
  const lengths = Object.fromEntries(DESCRIPTOR_NAMES.map((name) => [name, repeat(descriptors[name])]));
  const { dxG, dyG } = lengths;
  const yG = corners(descriptors.yG);

  // The gradient of the northward coordinate points north: (sin, cos) of the angle along the grid's (x, y).
  const slope = (rise: number, run: number): number => (run > 0 ? rise / run : 0);
  const north = (column: number, row: number): [number, number] => {
    const [i, j] = [wrap(column, nx), wrap(row, ny)];
    // The faces beyond the last row and column have no lengths of their own.
    const [above, beside] = [Math.min(j + 1, ny - 1), Math.min(i + 1, nx - 1)];
    const alongX = slope(yG(i + 1, j) - yG(i, j), dxG(i, j)) + slope(yG(i + 1, above) - yG(i, above), dxG(i, above));
    const alongY = slope(yG(i, j + 1) - yG(i, j), dyG(i, j)) + slope(yG(beside, j + 1) - yG(beside, j), dyG(beside, j));
    const size = Math.hypot(alongX, alongY) || 1;
    return [alongX / size, alongY / size];
  };
  return {
    kind: 'curvilinear',
    nx,
    ny,
    geographic,
    radius,
    zonal: false,
    ...(lengths as Record<DescriptorName, ColumnFunction>),
    xC: repeat(descriptors.xC),
    yC: repeat(descriptors.yC),
    xG: corners(descriptors.xG),
    yG,
    angleSin: angle ? repeat(angle.sin) : (i, j) => north(i, j)[0],
    angleCos: angle ? repeat(angle.cos) : (i, j) => north(i, j)[1],
  };
}
