/** What flows through a section. */
import { checkNames } from '../checks.js';
import type { State } from '../dynamics/state.js';
import { InputError } from '../errors.js';
import type { Selection } from '../grid/analysis/selection.js';
import type { Field } from '../grid/field.js';
import { substanceOf, tracerOf } from './content.js';
import { coreOf, sum } from './formula.js';
import { staircase, type Point } from './section.js';
import { FACE_TRANSPORT, transportUnit } from './streamfunctions.js';

/** A grid line, such as { x: 5e5 } or { j: 10, x: [0, 2e5] }, or a line `from` one point `to` another. */
export interface Section extends Selection {
  readonly from?: Point;
  readonly to?: Point;
  /** Volume by default. */
  readonly of?: 'volume' | 'heat' | 'salt' | (string & {});
}

type Face = 'u' | 'v';

function alongGridLine(flux: (face: Face) => Field, selection: Selection): number {
  const isOne = (...places: unknown[]): boolean => places.some((place) => typeof place === 'number');
  const [meridian, parallel] = [isOne(selection.x, selection.i), isOne(selection.y, selection.j)];
  if (meridian !== parallel) return sum(flux(meridian ? 'u' : 'v').select(selection).patch.values);
  throw new InputError(
    'A section needs one value of x or i, or one of y or j, with a range or nothing for the other; or from and to.',
  );
}

/**
 * Volume in Sv (kg/s in air), heat in W, salt in kg/s, or a passive tracer times m³/s. It is positive toward larger x
 * or y, or toward the right on the way `from` one point `to` the other. A face carries the mean of its two cells.
 */
export function transport(state: State, section: Section): number {
  checkNames('A section', section, ['x', 'y', 'z', 'i', 'j', 'k', 'from', 'to', 'of']);
  const core = coreOf(state);
  const { from, to, of = 'volume', ...selection } = section;
  const carried = of === 'volume' ? undefined : substanceOf(core, 'of', of, ['volume']);
  const { scale } = carried ?? transportUnit(core);
  const flux = (face: Face): Field =>
    FACE_TRANSPORT[face](state)
      .multiply(carried ? tracerOf(state, carried.tracer).interpolate(face) : 1)
      .rename('the grid');
  if (from === undefined && to === undefined) return scale * alongGridLine(flux, selection);

  checkNames('A section between two points', selection, ['z', 'k']);
  const crossings = staircase(state.grid, from!, to!);
  const through = (face: Face): number => {
    const [signs, { values }] = [crossings[face], flux(face).select(selection).patch];
    return sum(values.map((value, n) => value * signs[n % signs.length]));
  };
  return scale * (through('u') + through('v'));
}
