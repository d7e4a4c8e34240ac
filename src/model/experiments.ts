// Ready-made models. Each takes a few settings of its own, and any option of a Model in place of its choices.
import { checkChoice, checkNames, checkNumber, POSITIVE, wholeNumber } from '../checks.js';
import { mergeOptions } from '../dynamics/parameters/amend.js';
import { PARAMETERS } from '../dynamics/parameters/table.js';
import { cartesianGrid } from '../grid/builders.js';
import { Model, type ModelOptions } from './model.js';

interface Basin extends Partial<Omit<ModelOptions, 'grid'>> {
  /** Cells along each side. */
  readonly cells?: number;
  /** The basin's width and depth in m. */
  readonly width?: number;
  readonly depth?: number;
}

export interface GyreOptions extends Basin {
  /** With more than one level the basin is stratified, and warmed in the south. */
  readonly levels?: number;
  /** The largest wind stress in N/m². */
  readonly wind?: number;
}

export interface DamBreakOptions extends Basin {
  /** The height of the step in the surface, in m. */
  readonly height?: number;
  /** A round dam in the middle of a square basin, or a straight one across a channel that is one cell wide. */
  readonly shape?: 'round' | 'straight';
}

const COMMON_NAMES = ['cells', 'width', 'depth', ...Object.keys(PARAMETERS), 'tracers', 'packages', 'threads'];

/** A square basin on a beta plane, with easterly wind in the south and westerly wind in the north. */
function gyre(settings: GyreOptions = {}): Model {
  checkNames('experiments.gyre', settings, ['levels', 'wind', ...COMMON_NAMES]);
  const { cells = 60, width = 1200e3, depth = 2000, levels = 1, wind = 0.1, ...changes } = settings;
  checkNumber('levels', levels, wholeNumber(1));
  checkNumber('wind', wind);
  const dx = checkNumber('width', width, POSITIVE) / checkNumber('cells', cells, wholeNumber(1));
  const grid = cartesianGrid({ nx: cells, ny: cells, dx, nr: levels, depth });
  const beta = 2e-11;
  const options: ModelOptions = {
    grid,
    dt: Math.min(1800, dx * (levels > 1 ? 0.03 : 0.09)),
    rotation: { f0: 1e-4, beta },
    // Enough viscosity for the western boundary current, of width (A_h / beta)^(1/3), to span two cells.
    viscosity: { horizontal: beta * Math.max(2 * dx, 30e3) ** 3, vertical: 1e-2, sides: 'no-slip' },
    theta: { stepping: false },
    salt: { stepping: false },
    forcing: { windStressX: (_, y) => -wind * Math.cos((Math.PI * y) / width) },
  };
  const stratified: Partial<ModelOptions> = {
    theta: { stepping: true, horizontalDiffusivity: 500, verticalDiffusivity: 1e-5 },
    mixing: { implicit: true, convectiveDiffusivity: 1 },
    initial: { theta: (_x, _y, z) => 4 + 16 * Math.exp(z / 600) },
    forcing: { surfaceTheta: (_, y) => 20 - (8 * y) / width, thetaRelaxationTime: 30 * 86400 },
  };
  return new Model(mergeOptions(levels > 1 ? mergeOptions(options, stratified) : options, changes));
}

/** A step in the surface of a resting layer, which collapses into gravity waves; with rotation, part of it stays. */
function damBreak(settings: DamBreakOptions = {}): Model {
  checkNames('experiments.damBreak', settings, ['height', 'shape', ...COMMON_NAMES]);
  const { cells = 64, width = 1000e3, depth = 100, height = 1, shape = 'round', ...changes } = settings;
  checkNumber('depth', depth, POSITIVE);
  checkNumber('height', height);
  const dx = checkNumber('width', width, POSITIVE) / checkNumber('cells', cells, wholeNumber(1));
  const round = checkChoice('shape', shape, ['round', 'straight']) === 'round';
  const grid = cartesianGrid({ nx: cells, ny: round ? cells : 1, dx, depth, periodic: round ? 'none' : 'y' });
  const outside = (x: number, y: number): number =>
    round ? Math.hypot(x - width / 2, y - width / 2) - width / 6 : x - width / 2;
  const options: ModelOptions = {
    grid,
    dt: Number((dx / Math.sqrt(9.81 * depth)).toPrecision(1)),
    rotation: { f0: 1e-4 },
    theta: { stepping: false },
    salt: { stepping: false },
    initial: { eta: (x, y) => (height * (1 - Math.tanh(outside(x, y) / (1.5 * dx)))) / 2 },
  };
  return new Model(mergeOptions(options, changes));
}

export const experiments = { gyre, damBreak };
