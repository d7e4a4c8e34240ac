import { HALO, wrap, type Level } from '../stencil/position.js';

interface Description {
  readonly position: Level;
  readonly unit: string;
  readonly meaning: string;
}

/** The descriptors of a C grid, under the manual's names. */
export const DESCRIPTORS = {
  dxG: { position: 'v', unit: 'm', meaning: 'length of the south face' },
  dyG: { position: 'u', unit: 'm', meaning: 'length of the west face' },
  dxC: { position: 'u', unit: 'm', meaning: 'distance between centres in x' },
  dyC: { position: 'v', unit: 'm', meaning: 'distance between centres in y' },
  dxF: { position: 'c', unit: 'm', meaning: 'cell width in x' },
  dyF: { position: 'c', unit: 'm', meaning: 'cell width in y' },
  dxV: { position: 'q', unit: 'm', meaning: 'distance between v points in x' },
  dyU: { position: 'q', unit: 'm', meaning: 'distance between u points in y' },
  rA: { position: 'c', unit: 'm²', meaning: 'area of a tracer cell' },
  rAw: { position: 'u', unit: 'm²', meaning: 'area of a u cell' },
  rAs: { position: 'v', unit: 'm²', meaning: 'area of a v cell' },
  rAz: { position: 'q', unit: 'm²', meaning: 'area of a vorticity cell' },
} as const satisfies Record<string, Description>;

export type DescriptorName = keyof typeof DESCRIPTORS;
export const DESCRIPTOR_NAMES = Object.keys(DESCRIPTORS) as DescriptorName[];

/** A value for each column (i, j), valid up to HALO cells beyond the domain. */
export type ColumnFunction = (i: number, j: number) => number;

/** Centres (xC, yC) and south-west corners (xG, yG), in metres or in degrees. */
export type CoordinateName = 'xC' | 'yC' | 'xG' | 'yG';

export interface RectangularDefinition {
  readonly kind: 'cartesian' | 'spherical';
  /** Cell widths, in metres or degrees. */
  readonly dx: Float64Array;
  readonly dy: Float64Array;
  /** The south-west corner of the domain. */
  readonly x0: number;
  readonly y0: number;
  readonly radius: number;
}

export interface CurvilinearDefinition {
  readonly kind: 'curvilinear';
  readonly nx: number;
  readonly ny: number;
  /** True if the coordinates are longitude and latitude, false if they are metres. */
  readonly geographic: boolean;
  readonly radius: number;
  /** nx * ny values each, except xG and yG, which hold all (nx + 1) * (ny + 1) corners. */
  readonly descriptors: Readonly<Record<DescriptorName | CoordinateName, Float64Array>>;
  /** Cosine and sine of the angle from east to the grid's x direction. Derived from the corners if absent. */
  readonly angle?: { readonly cos: Float64Array; readonly sin: Float64Array };
}

export type HorizontalDefinition = RectangularDefinition | CurvilinearDefinition;

export interface HorizontalGrid extends Readonly<Record<DescriptorName | CoordinateName, ColumnFunction>> {
  readonly kind: HorizontalDefinition['kind'];
  readonly nx: number;
  readonly ny: number;
  readonly geographic: boolean;
  readonly radius: number;
  /** True if no length, area or latitude changes along a row. */
  readonly zonal: boolean;
  readonly angleCos: ColumnFunction;
  readonly angleSin: ColumnFunction;
}

export const RADIANS_PER_DEGREE = Math.PI / 180;
export const EARTH_RADIUS = 6370e3;

type Line = (n: number) => number;

/** Evaluates f once for each index that a halo can ask for. */
function tabulate(size: number, f: Line): Line {
  const margin = HALO + 1;
  const values = Float64Array.from({ length: size + 2 * margin }, (_, n) => f(n - margin));
  return (n) => values[n + margin];
}

/** One axis. Widths repeat beyond the ends, while the coordinate keeps growing. */
function axis(widths: Float64Array, origin: number): Record<'width' | 'gap' | 'edge' | 'centre', Line> {
  const size = widths.length;
  const margin = HALO + 2;
  const width: Line = (n) => widths[wrap(n, size)];
  const edges = new Float64Array(size + 2 * margin + 1);
  edges[margin] = origin;
  for (let n = 0; n < size + margin; n++) edges[margin + n + 1] = edges[margin + n] + width(n);
  for (let n = 0; n > -margin; n--) edges[margin + n - 1] = edges[margin + n] - width(n - 1);
  const edge: Line = (n) => edges[n + margin];
  return { width, edge, gap: (n) => (width(n) + width(n - 1)) / 2, centre: (n) => (edge(n) + edge(n + 1)) / 2 };
}

/** Every descriptor of a Cartesian or spherical-polar grid is a function of i times a function of j. */
export function rectangular({ kind, dx, dy, x0, y0, radius }: RectangularDefinition): HorizontalGrid {
  const [x, y] = [axis(dx, x0), axis(dy, y0)];
  const [nx, ny] = [dx.length, dy.length];
  const sphere = kind === 'spherical';
  const metres = sphere ? radius * RADIANS_PER_DEGREE : 1;
  const atPole = (latitude: number): boolean => Math.abs(Math.abs(latitude) - 90) < 1e-9;
  const parallel = (latitude: number): number =>
    !sphere ? 1 : atPole(latitude) ? 0 : metres * Math.cos(latitude * RADIANS_PER_DEGREE);
  // Area between two parallels, for each unit of x: a^2 (sin north - sin south) on the sphere.
  const band = (north: number, height: number): number => {
    if (!sphere) return height;
    if (Math.max(Math.abs(north), Math.abs(north - height)) > 90 + 1e-9) return 0;
    return radius * metres * (Math.sin(north * RADIANS_PER_DEGREE) - Math.sin((north - height) * RADIANS_PER_DEGREE));
  };
  const product = (alongX: Line, alongY: Line): ColumnFunction => {
    const [f, g] = [tabulate(nx, alongX), tabulate(ny, alongY)];
    return (i, j) => f(i) * g(j);
  };
  const centreParallel: Line = (j) => parallel(y.centre(j));
  const edgeParallel: Line = (j) => parallel(y.edge(j));
  const centreBand: Line = (j) => band(y.edge(j + 1), y.width(j));
  const edgeBand: Line = (j) => band(y.centre(j), y.gap(j));
  const dyCell = product(() => metres, y.width);
  const dyGap = product(() => metres, y.gap);
  return {
    kind,
    nx,
    ny,
    geographic: sphere,
    zonal: dx.every((width) => width === dx[0]),
    radius,
    xC: (i) => x.centre(i),
    yC: (_, j) => y.centre(j),
    xG: (i) => x.edge(i),
    yG: (_, j) => y.edge(j),
    dxF: product(x.width, centreParallel),
    dxC: product(x.gap, centreParallel),
    dxG: product(x.width, edgeParallel),
    dxV: product(x.gap, edgeParallel),
    dyF: dyCell,
    dyG: dyCell,
    dyC: dyGap,
    dyU: dyGap,
    rA: product(x.width, centreBand),
    rAw: product(x.gap, centreBand),
    rAs: product(x.width, edgeBand),
    rAz: product(x.gap, edgeBand),
    angleCos: () => 1,
    angleSin: () => 0,
  };
}
