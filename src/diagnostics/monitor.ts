// MITgcm's %MON statistics, computed by kernels so that no field is copied or gathered.
import { modelTime, type Core } from '../dynamics/core.js';
import { anywhere, type Expr } from '../stencil/expression.js';
import { Kernel, type Loop } from '../stencil/kernel.js';
import { abs, add, after, avgX, avgY, avgZ, diffX, diffY, div, east, ifPositive } from '../stencil/operators.js';
import { mul, neg, north, south, square, sub, west } from '../stencil/operators.js';
import type { Position } from '../stencil/position.js';
import { between } from '../terms/geometry.js';

type Value = Expr<Position>;
type Statistics = [name: string, value: number][];

interface Monitored {
  readonly name: string;
  readonly value: Value;
  readonly open: Value;
  readonly volume: Value;
  readonly surface?: boolean;
}

function monitored({ x, flow }: Core): Monitored[] {
  const { open, volume, rA, drC, openColumn } = flow;
  const row = (name: string, ...[value, mask, size]: Expr[]): Monitored => ({
    name,
    value: anywhere(value),
    open: anywhere(mask),
    volume: anywhere(size),
  });
  return [
    { ...row('eta', x.eta, openColumn.c, mul(rA, openColumn.c)), surface: true },
    row('uvel', x.u, open.u, volume.u),
    row('vvel', x.v, open.v, volume.v),
    row('wvel', x.w, after(open.c), mul(rA, drC, after(open.c))),
    ...x.tracers.slice(0, 2).map(({ name, value }) => row(name, value, open.c, volume.c)),
  ];
}

function firstPass({ value, open, volume, surface }: Monitored): Loop {
  const bendX = mul(west(west(open)), east(east(open)), diffX(diffX(value)));
  const bendY = mul(south(south(open)), north(north(open)), diffY(diffY(value)));
  return {
    sums: [volume, mul(volume, value), open, mul(open, add(square(bendX), square(bendY)))],
    maxima: [ifPositive(open, value, -Number.MAX_VALUE), ifPositive(open, neg(value), -Number.MAX_VALUE)],
    surface,
  };
}

function motion({ flow, x, p }: Core): Loop {
  const { u, v, w, dxC, dyC, drC, area, volume, open } = flow;
  const dt = Math.max(p.time.dtMomentum, p.time.dtTracer);
  const vertical = x.nonHydrostatic ? mul(volume.c, avgZ(mul(between(open.c), square(w)))) : 0;
  const energy = mul(0.5, add(avgX(mul(area.u, dxC, square(u))), avgY(mul(area.v, dyC, square(v))), vertical));
  return {
    sums: [energy, volume.c],
    maxima: [div(energy, volume.c), div(mul(dt, abs(u)), dxC), div(mul(dt, abs(v)), dyC), div(mul(dt, abs(w)), drC)],
  };
}

/** Fortran's 1PE22.13. */
function scientific(value: number): string {
  return value
    .toExponential(13)
    .toUpperCase()
    .replace(/E([+-])(\d)$/, 'E$10$2');
}

/** Returns a function that gives the %MON lines for the memory's present state. `select` is monitorSelect. */
export function monitor(core: Core, select: number): () => string {
  const { tile, clock, p } = core;
  const fields = select >= 1 ? monitored(core) : [];
  const totals = new Kernel(tile, [...fields.map(firstPass), motion(core)]);
  const means = fields.map(() => tile.scalar('\\bar x'));
  const spreads = new Kernel(
    tile,
    fields.map(({ value, volume, surface }, n) => ({ sums: [mul(volume, square(sub(value, means[n])))], surface })),
  );
  return () => {
    const results = totals.run();
    const ofField = (n: number): Float64Array => results.subarray(6 * n, 6 * n + 6);
    const mean = (n: number): number => ofField(n)[1] / (ofField(n)[0] || 1);
    means.forEach((scalar, n) => scalar.set(mean(n)));
    const squares = spreads.run();
    const dynamics = fields.flatMap(({ name }, n): Statistics => {
      const [volume, , count, bends, high, low] = ofField(n);
      const values = {
        max: high,
        min: -low,
        mean: mean(n),
        sd: Math.sqrt(squares[n] / volume),
        del2: Math.sqrt(bends) / count,
      };
      return Object.entries(values).map(([statistic, value]) => [
        `dynstat_${name}_${statistic}`,
        count > 0 ? value : 0,
      ]);
    });
    const [energy, volume, peak, ...courant] = ofField(fields.length);
    const statistics: Statistics = [
      ['time_secondsf', modelTime(p, clock.iteration)],
      ...dynamics,
      ...courant.map((value, axis): Statistics[number] => [`advcfl_${'uvw'[axis]}vel_max`, value]),
      ['ke_max', peak],
      ['ke_mean', energy / volume],
      ['ke_vol', volume],
    ];
    const lines = [
      ['time_tsnumber', `${clock.iteration}`],
      ...statistics.map(([name, value]) => [name, scientific(value)]),
    ];
    return lines.map(([name, text]) => `%MON ${name.padEnd(29)}=${text.padStart(22)}\n`).join('');
  };
}
