import type { Position } from '../stencil/position.js';
import type { Grid } from './grid.js';

export interface FieldData {
  readonly grid: Grid;
  readonly position: Position;
  /** True for a field without levels, like eta. */
  readonly surface: boolean;
  readonly name: string;
  readonly unit: string;
  /** Model time in seconds, where the field comes from a model. */
  readonly time?: number;
  /** x fastest, then y, then level. The field keeps this array, and nobody may change it afterwards. */
  readonly values: Float64Array;
}

/** Values on a grid, with their position, unit and time. A field never changes. */
export class Field {
  readonly grid: Grid;
  readonly position: Position;
  readonly name: string;
  readonly unit: string;
  readonly time?: number;

  /** @internal */
  constructor(private readonly data: FieldData) {
    ({ grid: this.grid, position: this.position, name: this.name, unit: this.unit, time: this.time } = data);
  }

  /** A fresh array without halos: x fastest, then y, then level. */
  get values(): Float64Array {
    return this.data.values.slice();
  }
}
