import type { Grid } from '../grid/grid.js';
import type { Parameters } from './parameters/resolve.js';
import type { Restart } from './restart.js';

/** A model as plain data: what files are read into and written from. */
export interface Setup {
  readonly grid: Grid;
  readonly parameters: Parameters;
  /** Where present, it replaces the initial fields of the parameters. */
  readonly restart?: Restart;
  /** Names of the user's packages. They are functions, so no file can hold them. */
  readonly packageNames?: readonly string[];
}
