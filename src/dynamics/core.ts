import type { Grid } from '../grid/grid.js';
import { RADIANS_PER_DEGREE, type ColumnFunction } from '../grid/horizontal.js';
import { anywhere, named, type Expr } from '../stencil/expression.js';
import { mul } from '../stencil/operators.js';
import { wrap, type Interface, type Position } from '../stencil/position.js';
import type { Scalar, Tile } from '../stencil/tile.js';
import { idealGas, jmd95Water, linearWater, type EquationOfState, type Parcel } from '../terms/density.js';
import type { Flow, Rotation } from '../terms/flow.js';
import { restingGeometry, stretchedGeometry, type Geometry } from '../terms/geometry.js';
import type { Parameters } from './parameters/resolve.js';
import { declareVariables, type Variables } from './variables.js';
import { Workspace } from './workspace.js';

/** The step that is under way. */
export interface Clock {
  iteration: number;
  /** False before the first step, which is then a forward step. */
  hasHistory: boolean;
}

/** What the phases of a time step are built from. */
export interface Core {
  readonly grid: Grid;
  readonly p: Parameters;
  readonly tile: Tile;
  readonly work: Workspace;
  readonly x: Variables;
  readonly clock: Clock;
  /** clock.hasHistory as 1 or 0, and the time at which the step starts. */
  readonly history: Scalar;
  readonly time: Scalar;
  /** Called whenever the clock is set, to update other scalars. */
  readonly timeFunctions: (() => void)[];
  /** The present flow in the present cells. */
  readonly flow: Flow;
  /** The cells at rest, and as the newest surface will make them. */
  readonly resting: Geometry;
  readonly next: Geometry;
  readonly eos: EquationOfState;
  readonly parcel: Parcel;
  /** b_s: the surface pressure over density is b_s eta. */
  readonly surfaceBuoyancy: number;
}

export function modelTime(p: Parameters, iteration: number): number {
  return p.time.origin + p.dt * iteration;
}

/** Values at the interfaces that begin each level, continued to the last interface. */
export function atAllInterfaces(tile: Tile, symbol: string, values: Float64Array): Expr<Interface> {
  return tile.interfaces(symbol, [...values, values.at(-1)!]);
}

export function rotationKind(grid: Grid, { rotation }: Parameters): Exclude<Parameters['rotation']['kind'], 'auto'> {
  if (rotation.kind !== 'auto') return rotation.kind;
  return grid.horizontal.geographic ? 'sphere' : 'beta-plane';
}

/** The Coriolis parameter and its cosine partner as functions of the northward coordinate. */
function coriolisParameter(grid: Grid, p: Parameters): Record<'f' | 'fPrime', (y: number) => number> {
  const { geographic, radius } = grid.horizontal;
  const { f0, beta, fPrime, omega } = p.rotation;
  const kind = rotationKind(grid, p);
  if (kind === 'none') return { f: () => 0, fPrime: () => 0 };
  if (kind === 'sphere') {
    return {
      f: (y) => 2 * omega * Math.sin(y * RADIANS_PER_DEGREE),
      fPrime: (y) => 2 * omega * Math.cos(y * RADIANS_PER_DEGREE),
    };
  }
  const slope = kind === 'f-plane' ? 0 : beta * (geographic ? radius * RADIANS_PER_DEGREE : 1);
  return { f: (y) => f0 + slope * y, fPrime: () => fPrime };
}

function rotationOf(tile: Tile, grid: Grid, p: Parameters): Rotation {
  const { yC, yG, angleCos, angleSin, zonal } = grid.horizontal;
  const { f, fPrime } = coriolisParameter(grid, p);
  const { westWalls, southWalls } = grid.definition.topography;
  // A curvilinear face joins its own far side, as in MITgcm, unless thin walls close it.
  const joined = (n: number, size: number, walls?: Float64Array): number =>
    grid.kind !== 'curvilinear' || walls ? n : wrap(n, size);
  const corner: ColumnFunction = (i, j) => f(yG(joined(i, grid.nx, westWalls), joined(j, grid.ny, southWalls)));
  return {
    // A cell has one f from whichever side it is seen, or the force would do work where a beta plane repeats.
    f: tile.columns('f', 'c', (i, j) => f(yC(i, wrap(j, grid.ny))), zonal),
    fCorner: tile.columns('f', 'q', corner, zonal),
    fX: tile.columns("f'_x", 'c', (i, j) => fPrime(yC(i, j)) * angleSin(i, j), zonal),
    fY: tile.columns("f'_y", 'c', (i, j) => fPrime(yC(i, j)) * angleCos(i, j), zonal),
  };
}

function equationOfState(tile: Tile, grid: Grid, { density, gravity }: Parameters): EquationOfState {
  const reference = {
    theta: tile.levels('\\theta_{ref}', density.referenceTheta),
    salt: tile.levels('S_{ref}', density.referenceSalt),
  };
  if (grid.fluid === 'atmosphere') return idealGas(reference);
  const { linearReference, thermalExpansion, halineContraction } = density;
  if (density.equation === 'linear')
    return linearWater(reference, linearReference, density.reference, thermalExpansion, halineContraction);
  const { rC, rF } = grid.vertical;
  const bars = rC.map((r) => density.reference * gravity * (rF[0] - r) * 1e-5);
  return jmd95Water(tile.levels('p', bars), density.reference);
}

/** dz/dt = -(dp/dt) / (rho g), with the density of the reference atmosphere. */
function upwardVelocity(tile: Tile, grid: Grid, { air, density, gravity }: Parameters, w: Expr<'w'>): Expr<'w'> {
  if (grid.fluid === 'ocean') return w;
  const theta = density.referenceTheta;
  const metresPerPascal = grid.vertical.rF.subarray(0, grid.nr).map((pressure, k) => {
    const temperature = ((theta[k] + theta[Math.max(k - 1, 0)]) / 2) * (pressure / air.referencePressure) ** air.kappa;
    return -(air.kappa * air.heatCapacity * temperature) / (gravity * pressure);
  });
  return named('\\dot z', mul(tile.interfaces('z_p', metresPerPascal), w));
}

export function buildCore(tile: Tile, grid: Grid, p: Parameters): Core {
  const work = new Workspace(tile);
  const x = declareVariables(work, grid, p);
  const resting = restingGeometry(tile, grid, p.viscosity.cosinePower);
  const moving = p.surface.kind === 'nonlinear' ? x.budget : undefined;
  const present = moving ? stretchedGeometry(resting, moving.explicitPrevious) : resting;
  const { u, v, w } = x;
  return {
    grid,
    p,
    tile,
    work,
    x,
    clock: { iteration: 0, hasHistory: false },
    history: tile.scalar('[n > 0]'),
    time: tile.scalar('t'),
    timeFunctions: [],
    flow: { ...present, ...rotationOf(tile, grid, p), u, v, w, wUp: upwardVelocity(tile, grid, p, w) },
    resting,
    next: moving ? stretchedGeometry(resting, moving.explicit, '^{+}') : resting,
    eos: equationOfState(tile, grid, p),
    parcel: { theta: x.tracers[0].value, salt: x.tracers[1].value },
    surfaceBuoyancy: grid.fluid === 'ocean' ? p.surface.gravity : 1 / p.density.reference,
  };
}

/** A number that prints as a symbol. */
export function constant(symbol: string, value: number): Expr<Position> {
  return named(symbol, anywhere(value));
}
