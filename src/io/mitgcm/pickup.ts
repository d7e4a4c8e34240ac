// MITgcm's restart files: pickup, pickup_cd and pickup_ptracers. pickup_etastar adds what MITgcm derives on starting.
import { join } from 'node:path';
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import type { CarriedField, Restart } from '../../dynamics/restart.js';
import type { Setup } from '../../dynamics/setup.js';
import { InputError } from '../../errors.js';
import type { Grid } from '../../grid/grid.js';
import type { Position, Rows } from '../../stencil/position.js';
import { writeAtomically } from '../../atomic.js';
import { checkByteOrder, writeBinary } from './binary.js';
import { findMds, iterationSuffix, openMds, wholeExtents, type MdsFile } from './mds.js';
import { formatMeta } from './meta.js';
import { isExtrapolated } from './rows.js';

/** One field of a pickup file. */
interface Slot extends Omit<CarriedField, 'data'> {
  readonly label: string;
  readonly name: string;
  /** True if a model with these options cannot go on as before without it. */
  readonly needed: boolean;
}

/** Labels of the fields without levels, which follow all the others in a file. */
const SURFACE_LABELS = /^(EtaN|dEtaHdt|EtaH|dPhiNH|Phi_rLow|etaNm1|EtaExpl|FreshNm1)$/;

function slotsOf(grid: Grid, p: Parameters): Record<string, Slot[]> {
  const slot = (label: string, name: string, position: Position, unit: string, needed = true): Slot => {
    return { label, name, position, unit, needed, surface: SURFACE_LABELS.test(label) };
  };
  const [r, degrees] = [grid.vertical.unit, grid.fluid === 'ocean' ? '°C' : 'K'];
  const [moving, deep] = [p.momentum.stepping, p.momentum.stepping && p.verticalBalance === 'non-hydrostatic'];
  const tracers = Object.keys(p.tracers).map((name, n) => ({ name, number: String(n + 1).padStart(2, '0') }));
  const advected = (name: string): boolean => isExtrapolated(p.tracers[name]) && p.tracers[name].advection !== 'none';
  const dGrid = [
    slot('uVelD', 'u.dGrid', 'v', 'm/s'),
    slot('vVelD', 'v.dGrid', 'u', 'm/s'),
    slot('uNM1', 'u.previous', 'u', 'm/s'),
    slot('vNM1', 'v.previous', 'v', 'm/s'),
    slot('etaNm1', 'eta.previous', 'c', r),
  ];
  return {
    pickup: [
      slot('Uvel', 'u', 'u', 'm/s'),
      slot('Vvel', 'v', 'v', 'm/s'),
      slot('Theta', 'theta', 'c', degrees),
      slot('Salt', 'salt', 'c', 'g/kg'),
      slot('GuNm1', 'u.history', 'u', 'm/s²', moving),
      slot('GvNm1', 'v.history', 'v', 'm/s²', moving),
      slot('GtNm1', 'theta.history', 'c', `${degrees}/s`, isExtrapolated(p.theta)),
      slot('GsNm1', 'salt.history', 'c', 'g/kg/s', isExtrapolated(p.salt)),
      slot('GwNm1', 'w.history', 'w', 'm/s²', deep),
      slot('Phi_NHyd', 'phiNH', 'c', 'm²/s²', deep),
      slot('EtaN', 'eta', 'c', r),
      slot('dEtaHdt', 'eta.rate', 'c', `${r}/s`, p.surface.exactConservation),
      slot('EtaH', 'eta.explicitPrevious', 'c', r, p.surface.kind === 'nonlinear'),
    ],
    pickup_cd: moving && p.rotation.scheme === 'c-d' ? dGrid : [],
    pickup_ptracers: [
      ...tracers.map(({ name, number }) => slot(`pTr${number}`, name, 'c', '')),
      ...tracers.map(({ name, number }) => slot(`gPtr${number}m1`, `${name}.history`, 'c', '1/s', advected(name))),
    ],
    pickup_etastar: [
      slot('Wvel', 'w', 'w', `${r}/s`, false),
      slot('EtaExpl', 'eta.explicit', 'c', r, false),
      slot('FreshNm1', 'freshWater.previous', 'c', 'm/s', false),
    ],
  };
}

/** The fields that one file holds, by their place in its list. pickup_cd has no list: its order is fixed. */
function fieldsIn(file: MdsFile, base: string, slots: Slot[], grid: Grid, listed: boolean): [string, CarriedField][] {
  const { nx, ny, nr } = grid;
  const labels = listed ? file.fields : slots.map(({ label }) => label);
  if (!labels) throw new InputError(`${base}.meta has no fldList. etastar cannot read pickups of this old kind.`);
  const starts = [0];
  labels.forEach((label, n) => starts.push(starts[n] + (SURFACE_LABELS.test(label) ? 1 : nr)));
  const [expected, found] = [starts[labels.length], file.levels * file.records];
  if (file.nx !== nx || file.ny !== ny || found !== expected) {
    throw new InputError(
      `${base} does not fit this grid: it holds ${found} layers of ${file.nx} x ${file.ny}, ` +
        `but its fields need ${expected} layers of ${nx} x ${ny}.`,
    );
  }
  checkByteOrder(file.paths[0], file.precision);
  return slots.flatMap(({ label, name, position, surface, unit }): [string, CarriedField][] => {
    const n = labels.indexOf(label);
    return n < 0 ? [] : [[name, { position, surface, unit, data: file.layers(starts[n], surface ? 1 : nr) }]];
  });
}

export interface PickupReading {
  /** False lets a pickup without any tendencies start with a forward step, as pickupStrictlyMatch=.FALSE. does. */
  readonly strict?: boolean;
  /** Receives the paths of the files. */
  readonly inputs?: Set<string>;
}

/** Opens pickup.suffix and its companions, global or tiled. Fields are read when their rows are asked for. */
export function readPickup(
  folder: string,
  suffix: string,
  grid: Grid,
  parameters: Parameters,
  { strict = true, inputs }: PickupReading = {},
): Restart {
  const fields: Record<string, CarriedField> = {};
  const missing: (Slot & { base: string })[] = [];
  let iteration: number | undefined;
  for (const [stem, slots] of Object.entries(slotsOf(grid, parameters))) {
    const base = join(folder, `${stem}.${suffix}`);
    const optional = stem === 'pickup_etastar';
    if (slots.length === 0 || (optional && findMds(base).length === 0)) continue;
    const file = openMds(base);
    iteration ??= file.iteration ?? (Number(suffix) || 0);
    if ((file.iteration ?? iteration) !== iteration) {
      if (optional) continue;
      throw new InputError(`${base} is from step ${file.iteration}, but the main pickup is from step ${iteration}.`);
    }
    file.paths.forEach((path) => inputs?.add(path));
    Object.assign(fields, Object.fromEntries(fieldsIn(file, base, slots, grid, stem !== 'pickup_cd')));
    missing.push(...slots.filter(({ name, needed }) => needed && !fields[name]).map((slot) => ({ ...slot, base })));
  }
  const isHistory = (name: string): boolean => name.endsWith('.history');
  const forward = !strict && !Object.keys(fields).some(isHistory);
  const lacking = missing.filter(({ name }) => !(forward && isHistory(name)) && (strict || name !== 'phiNH'));
  if (lacking.length > 0) {
    const labels = lacking.filter(({ base }) => base === lacking[0].base).map(({ label }) => label);
    throw new InputError(
      `${lacking[0].base} lacks ${labels.join(', ')}, which these options need. Was it written with others?`,
    );
  }
  return { iteration: iteration ?? 0, hasHistory: Boolean(iteration) && !forward, fields };
}

/** Writes the restart of a setup as global pickup files, and returns the paths of their .data files. */
export function writePickup(folder: string, { grid, parameters, restart }: Setup, suffix?: string): string[] {
  if (!restart) throw new InputError('A pickup needs the state of a model, and this setup has none.');
  const { nx, ny, nr } = grid;
  const { iteration, hasHistory, fields } = restart;
  const time = parameters.time.origin + iteration * parameters.dt;
  return Object.entries(slotsOf(grid, parameters)).flatMap(([stem, all]) => {
    const slots = all.filter(
      ({ name, needed }) => (needed || fields[name]) && (hasHistory || !name.endsWith('.history')),
    );
    if (slots.length === 0) return [];
    const parts = slots.map(({ name, surface }) => {
      // What a model does not carry has no effect on it, but MITgcm may still ask for it.
      const data = (fields[name] ?? (name === 'eta.explicitPrevious' ? fields.eta : undefined))?.data;
      const levels = surface ? 1 : nr;
      return {
        nx,
        ny,
        levels,
        readRows: (rows: Rows) => data?.readRows(rows) ?? new Float64Array(nx * rows.count * levels),
      };
    });
    const base = join(folder, `${stem}.${suffix ?? iterationSuffix(iteration)}`);
    const layers = parts.reduce((sum, { levels }) => sum + levels, 0);
    const deep = stem === 'pickup_ptracers' && nr > 1;
    const [extents, records] = deep ? [wholeExtents(nx, ny, nr), slots.length] : [wholeExtents(nx, ny), layers];
    const labels = slots.map(({ label }) => label);
    writeBinary(`${base}.data`, 64, parts, true);
    writeAtomically(`${base}.meta`, formatMeta({ extents, precision: 64, records, iteration, time, fields: labels }));
    return [`${base}.data`];
  });
}
