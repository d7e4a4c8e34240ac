import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';
import { Field } from '../../grid/field.js';
import type { Grid } from '../../grid/grid.js';
import type { Position } from '../../stencil/position.js';
import { nearestName } from '../../text.js';
import { readClock } from './clock.js';
import { readText, reading } from './files.js';
import { openMds } from './mds.js';
import { parseMeta } from './meta.js';
import { rebuildGrid } from './rebuild-grid.js';
import { Source } from './source.js';

/** A folder of MDS output, etastar's or MITgcm's. */
export interface MdsOutput {
  readonly grid: Grid;
  readonly names: string[];
  readonly iterations: number[];
  /** Model time in seconds at each iteration; NaN where neither the .meta files nor a file `data` tell it. */
  readonly times: number[];
  /** Takes MITgcm's names (U, Eta, T) as well as etastar's (u, eta, theta). By default, the last that was written. */
  field(name: string, iteration?: number): Field;
}

interface Description {
  readonly name: string;
  readonly position: Position;
  readonly unit: string;
}

/** What is known of a variable by its name in a file: snapshots, then whatever MITgcm's list of diagnostics holds. */
function descriptions(folder: string, grid: Grid): Map<string, Description> {
  const r = grid.vertical.unit;
  const snapshots: [string, string, Position, string][] = [
    ['U', 'u', 'u', 'm/s'],
    ['V', 'v', 'v', 'm/s'],
    ['W', 'w', 'w', `${r}/s`],
    ['T', 'theta', 'c', grid.fluid === 'ocean' ? '°C' : 'K'],
    ['S', 'salt', 'c', 'g/kg'],
    ['Eta', 'eta', 'c', r],
    ['PNH', 'phiNH', 'c', 'm²/s²'],
    ['PH', 'PH', 'c', 'm²/s²'],
    ['PHL', 'PHL', 'c', 'm²/s²'],
    ['Ustar', 'uStar', 'u', 'm/s'],
    ['Vstar', 'vStar', 'v', 'm/s'],
    ['EtaStar', 'etaStar', 'c', r],
  ];
  const known = new Map(snapshots.map(([file, name, position, unit]) => [file, { name, position, unit }]));
  for (const [name, file] of Object.entries({ UVEL: 'U', VVEL: 'V', WVEL: 'W', THETA: 'T', SALT: 'S', ETAN: 'Eta' })) {
    known.set(name, { ...(known.get(file) as Description), name });
  }
  const list = join(folder, 'available_diagnostics.log');
  for (const line of existsSync(list) ? readText(list).split('\n') : []) {
    // Letter 2 of the code gives the horizontal position, and letter 9 is L at interfaces.
    const [, name, , , code, unit] = line.split('|').map((column) => column.trim());
    if (unit === undefined || known.has(name)) continue;
    const level = ({ U: 'u', V: 'v', Z: 'q' } as const)[code[1]] ?? 'c';
    known.set(name, { name, unit, position: code[8] !== 'L' ? level : level === 'c' ? 'w' : `${level}w` });
  }
  return known;
}

/** MITgcm's snapshots hold no time, but the file `data` usually lies beside them. */
function clockOf(folder: string): (iteration: number) => number {
  try {
    const { origin, dt } = readClock(new Source(folder).data);
    return (iteration) => origin + iteration * dt;
  } catch (error) {
    if (error instanceof InputError) return () => NaN;
    throw error;
  }
}

/** Lists the output now, and reads a field when it is asked for. */
export function openMdsOutput(folder: string): MdsOutput {
  const files = reading(folder, () => readdirSync(folder)).sort();
  const grid = rebuildGrid(folder);
  const known = descriptions(folder, grid);
  const describe = (label: string): Description => known.get(label) ?? { name: label, position: 'c', unit: '' };

  const variables = new Map<string, Description & { places: Map<number, { base: string; record: number }> }>();
  const seen = new Set<string>();
  const times = new Map<number, number | undefined>();
  for (const file of files) {
    const [, stem, digits] = /^(?!pickup|\.)(.+)\.(\d{10})(?:\.\d{3}\.\d{3})?\.meta$/.exec(file) ?? [];
    const base = stem && join(folder, `${stem}.${digits}`);
    if (!base || seen.has(base)) continue;
    const meta = parseMeta(readText(join(folder, file)), join(folder, file));
    seen.add(base);
    times.set(Number(digits), times.get(Number(digits)) ?? meta.time);
    (meta.fields ?? [stem]).forEach((label, record) => {
      const description = describe(label);
      const variable = variables.get(description.name) ?? { ...description, places: new Map() };
      variables.set(description.name, variable);
      variable.places.set(Number(digits), { base, record });
    });
  }
  const clock = clockOf(folder);
  const timeAt = (iteration: number): number => times.get(iteration) ?? clock(iteration);
  const names = [...variables.keys()];
  const iterations = [...times.keys()].sort((a, b) => a - b);

  const field = (name: string, wanted?: number): Field => {
    const variable = variables.get(describe(name).name);
    if (!variable) {
      const advice = names.length > 0 ? `Did you mean '${nearestName(String(name), names)}'?` : 'It holds only a grid.';
      throw new InputError(`${folder} has no output called ${describeValue(name)}. ${advice}`);
    }
    const written = [...variable.places.keys()].sort((a, b) => a - b);
    const iteration = wanted ?? written[written.length - 1];
    const place = variable.places.get(iteration);
    if (!place) {
      const list = written.length > 8 ? [...written.slice(0, 4), '...', ...written.slice(-3)] : written;
      throw new InputError(
        `${folder} has ${name} at iterations ${list.join(', ')}, but not at ${describeValue(wanted)}.`,
      );
    }
    const { nx, ny, levels, layers } = openMds(place.base);
    if (nx !== grid.nx || ny !== grid.ny || (levels !== 1 && levels !== grid.nr)) {
      throw new InputError(`${place.base} has ${nx} x ${ny} x ${levels} values, which do not fit the ${grid}.`);
    }
    const values = layers(place.record * levels, levels).readRows({ first: 0, count: ny });
    const surface = grid.nr > 1 ? levels === 1 : /^(eta|PHL)/i.test(variable.name);
    const { position, unit } = variable;
    const time = Number.isNaN(timeAt(iteration)) ? undefined : timeAt(iteration);
    return new Field({ grid, position, surface, name: variable.name, unit, time, values });
  };
  return { grid, names, iterations, times: iterations.map(timeAt), field };
}
