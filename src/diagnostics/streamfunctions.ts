/** Running sums of the transport through the faces of the cells. */
import { checkNames } from '../checks.js';
import type { Core } from '../dynamics/core.js';
import type { State } from '../dynamics/state.js';
import { masked } from '../grid/analysis/measure.js';
import { collapse } from '../grid/analysis/region.js';
import { Field, type FieldData } from '../grid/field.js';
import { uTransport, vTransport } from '../terms/flow.js';
import { coreOf, formula, massPerVolume } from './formula.js';
import { weightsOf, type Region } from './region.js';

/** Area times velocity, through the faces as they are now open. */
export const FACE_TRANSPORT = {
  u: formula('U', '', ({ flow }) => uTransport(flow)),
  v: formula('V', '', ({ flow }) => vTransport(flow)),
};

/** From area times velocity to Sv in the ocean, and to kg/s in the atmosphere. */
export function transportUnit(core: Core): { scale: number; unit: string } {
  return core.grid.fluid === 'ocean' ? { scale: 1e-6, unit: 'Sv' } : { scale: massPerVolume(core), unit: 'kg/s' };
}

function asTransport(state: State, data: Omit<FieldData, 'grid' | 'unit'>): Field {
  const { scale, unit } = transportUnit(coreOf(state));
  const values = data.values.map((value) => scale * value);
  return new Field(masked(new Field({ ...data, grid: state.grid, time: state.time, unit, values }).patch));
}

/**
 * The barotropic streamfunction on cell corners, in Sv (kg/s in air): U = -d(psi)/dy and V = d(psi)/dx, so a clockwise
 * gyre is positive. It is 0 at the south-west corner, and each island's coast takes the value that the flow gives it.
 */
export function streamfunction(state: State): Field {
  const { nx, ny } = coreOf(state).grid;
  const [eastward, northward] = [FACE_TRANSPORT.u(state), FACE_TRANSPORT.v(state)].map(({ patch }) =>
    collapse(patch.values, patch.region, ['z']),
  );
  const values = new Float64Array(nx * ny);
  for (let i = 1; i < nx; i++) values[i] = values[i - 1] + northward[i - 1];
  for (let n = nx; n < nx * ny; n++) values[n] = values[n - nx] - eastward[n - nx];
  return asTransport(state, { name: 'streamfunction', position: 'q', surface: true, values });
}

/**
 * The overturning streamfunction against y and z, in Sv (kg/s in air), summed from the sea floor or the top of the
 * atmosphere. It is positive where northward flow lies above southward flow. `region` picks a basin.
 */
export function overturning(state: State, options: { readonly region?: Region } = {}): Field {
  checkNames('overturning', options, ['region']);
  const { ny, fluid } = coreOf(state).grid;
  const transport = FACE_TRANSPORT.v(state);
  const { values: faces, region } = transport.patch;
  const sign = fluid === 'ocean' ? -1 : 1;
  const inside = options.region && weightsOf(transport, options.region);
  const values = collapse(
    faces.map((value, n) => sign * (inside?.[n] ?? 1) * value),
    region,
    ['x'],
  );
  for (let n = values.length - ny - 1; n >= 0; n--) values[n] += values[n + ny];
  return asTransport(state, { name: 'overturning', position: 'vw', surface: false, integrated: ['x'], values });
}
