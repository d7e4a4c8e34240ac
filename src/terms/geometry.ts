import { periodic } from '../grid/curvilinear.js';
import type { Grid } from '../grid/grid.js';
import { DESCRIPTOR_NAMES, DESCRIPTORS, RADIANS_PER_DEGREE, type DescriptorName } from '../grid/horizontal.js';
import type { CellKind } from '../grid/topography.js';
import { anywhere, named, toExpr, type Expr } from '../stencil/expression.js';
import {
  add,
  after,
  before,
  div,
  east,
  ifPositive,
  min,
  mul,
  north,
  previousLevel,
  south,
  sub,
  west,
} from '../stencil/operators.js';
import { wrap, type Column, type Interface, type Level, type Moved } from '../stencil/position.js';
import { Terrain } from '../stencil/terrain.js';
import type { Tile } from '../stencil/tile.js';

type Descriptors = { readonly [Name in DescriptorName]: Expr<Column<(typeof DESCRIPTORS)[Name]['position']>> };
/** One quantity for each kind of cell. */
export type PerCell<K extends Level = CellKind> = { readonly [P in K]: Expr<P> };
export type PerColumn<K extends Level = CellKind> = { readonly [P in K]: Expr<Column<P>> };

/** The grid as expressions. */
export interface Geometry extends Descriptors {
  readonly drF: Expr<Level>;
  readonly drC: Expr<Interface>;
  readonly rC: Expr<Level>;
  /** Open fractions now, and with the surface at rest. They differ only under a non-linear surface. */
  readonly h: PerCell<Level>;
  readonly hRest: PerCell<Level>;
  readonly volume: PerCell;
  /** Open area of the west and south faces. */
  readonly area: PerCell<'u' | 'v'>;
  /** 1 in the fluid and 0 on land. */
  readonly open: PerCell;
  readonly openColumn: PerColumn;
  /** 1 in the cell at the moving end of each column. */
  readonly atSurface: PerCell;
  /** r of the two ends of each column at rest. */
  readonly floor: PerColumn;
  readonly surface: PerColumn;
  /** The distance between them. */
  readonly depth: PerColumn;
  /** Factors on viscous and diffusive fluxes along x and along y. */
  readonly scaleX: PerColumn<Level>;
  readonly scaleY: PerColumn<Level>;
}

const SYMBOLS: Record<DescriptorName, string> = {
  dxG: '\\Delta x_g', dyG: '\\Delta y_g', dxC: '\\Delta x_c', dyC: '\\Delta y_c',
  dxF: '\\Delta x_f', dyF: '\\Delta y_f', dxV: '\\Delta x_v', dyU: '\\Delta y_u',
  rA: 'A_c', rAw: 'A_w', rAs: 'A_s', rAz: 'A_\\zeta',
}; // prettier-ignore
const SUBSCRIPTS = { c: 'c', u: 'w', v: 's' };

export function perCell<T>(make: (kind: CellKind) => T): Record<CellKind, T> {
  return { c: make('c'), u: make('u'), v: make('v') };
}

/** 1 on an interface with fluid on both sides. */
export function between<P extends Level>(open: Expr<P>): Expr<Moved['z'][P]> {
  return mul(anywhere(before(open)), anywhere(after(open)));
}

/** A corner is as open as the narrowest face that meets there. */
function withCorners(h: PerCell): PerCell<Level> {
  return { ...h, q: named('h_\\zeta', min(south(h.u), north(h.u), west(h.v), east(h.v))) };
}

function sized(g: Descriptors & Pick<Geometry, 'drF'>, h: PerCell): Pick<Geometry, 'h' | 'volume' | 'area'> {
  return {
    h: withCorners(h),
    volume: {
      c: named('V_c', mul(g.rA, g.drF, h.c)),
      u: named('V_w', mul(g.rAw, g.drF, h.u)),
      v: named('V_s', mul(g.rAs, g.drF, h.v)),
    },
    area: { u: mul(g.dyG, g.drF, h.u), v: mul(g.dxG, g.drF, h.v) },
  };
}

function zonalScale(tile: Tile, grid: Grid, power: number): PerColumn<Level> {
  const at = <P extends Level>(position: P): Expr<Column<P>> => {
    if (power === 0 || grid.kind !== 'spherical') return anywhere(1);
    const { y } = grid.coordinates(position);
    return tile.columns(
      'c_\\varphi',
      position,
      (i, j) => Math.abs(Math.cos(y(i, j) * RADIANS_PER_DEGREE)) ** power,
      true,
    );
  };
  return { c: at('c'), u: at('u'), v: at('v'), q: at('q') };
}

export function restingGeometry(tile: Tile, grid: Grid, cosinePower: number): Geometry {
  const { nx, ny, horizontal, vertical, topography } = grid;
  const descriptors = Object.fromEntries(
    DESCRIPTOR_NAMES.map((name) => [
      name,
      tile.columns(SYMBOLS[name], DESCRIPTORS[name].position, horizontal[name], horizontal.zonal),
    ]),
  ) as Descriptors;
  const metrics = { ...descriptors, drF: tile.levels('\\Delta r_f', vertical.drF) };
  const end = (name: 'floor' | 'surface', symbol: string): PerColumn =>
    perCell((kind) => anywhere(tile.columns(symbol, kind, periodic(topography.ends[kind][name], nx, ny))));
  const ofDepth = (symbol: string, f: (depth: number) => number): PerColumn =>
    perCell((kind) => {
      const { floor, surface } = topography.ends[kind];
      const depth = (i: number, j: number): number => {
        const n = wrap(i, nx) + nx * wrap(j, ny);
        return f(surface[n] - floor[n]);
      };
      return anywhere(tile.columns(`${symbol}_${SUBSCRIPTS[kind]}`, kind, depth));
    });
  const openColumn = ofDepth('m', Math.sign);
  const inside = tile.levels(
    '1',
    vertical.drF.map(() => 1),
  );
  const first = tile.levels(
    '\\mathbb{1}_{k=0}',
    vertical.drF.map((_, k) => Number(k === 0)),
  );
  const h = perCell((kind) => {
    const symbol = `h_${SUBSCRIPTS[kind]}`;
    if (topography.flat) return anywhere(named(symbol, mul(anywhere(openColumn[kind]), inside)));
    return anywhere(tile.cells(symbol, kind, (rows, spare) => topography.openFractions(kind, rows, spare)));
  });
  tile.terrain = new Terrain(tile, Object.values(topography.flat ? openColumn : h), () => topography.terrainMap());
  const open = perCell((kind) => named(`m_${SUBSCRIPTS[kind]}`, topography.flat ? h[kind] : ifPositive(h[kind], 1, 0)));
  const levelSurface = topography.ends.c.surface.every((r) => r === vertical.rF[0]);
  const atSurface = perCell((kind) => {
    const here = levelSurface ? first : sub(1, previousLevel(open[kind]));
    return anywhere(named('\\mathbb{1}_{\\mathrm{surface}}', mul(here, open[kind])));
  });
  const one = toExpr(1) as Expr<Level | Interface>;
  return {
    ...metrics,
    ...sized(metrics, h),
    drC: tile.interfaces('\\Delta r_c', vertical.drC),
    rC: tile.levels('r_c', vertical.rC),
    hRest: withCorners(h),
    open,
    openColumn,
    atSurface,
    floor: end('floor', 'R_{\\mathrm{fixed}}'),
    surface: end('surface', 'R_o'),
    depth: ofDepth('H', (depth) => depth),
    scaleX: zonalScale(tile, grid, cosinePower),
    scaleY: { c: one, u: one, v: one, q: one },
  };
}

/** How far the surface has left its resting place, in each kind of column. A face follows the lower of its two sides. */
export function surfaceRise(g: Geometry, eta: Expr<Column<'c'>>): PerColumn {
  const { c, u, v } = g.surface;
  return {
    c: eta,
    u: mul(g.openColumn.u, min(add(sub(west(c), u), west(eta)), add(sub(east(c), u), east(eta)))),
    v: mul(g.openColumn.v, min(add(sub(south(c), v), south(eta)), add(sub(north(c), v), north(eta)))),
  };
}

/** The geometry of a non-linear free surface: the surface cells stretch with eta. */
export function stretchedGeometry(g: Geometry, eta: Expr<Column<'c'>>, mark = ''): Geometry {
  const rise = surfaceRise(g, eta);
  const h = perCell((kind) => {
    const stretch = mul(anywhere(g.atSurface[kind]), div(anywhere(rise[kind]), g.drF));
    return anywhere(named(`h_${SUBSCRIPTS[kind]}${mark}`, add(anywhere(g.hRest[kind]), stretch)));
  });
  return { ...g, ...sized(g, h) };
}
