import type { Restart } from '../dynamics/restart.js';
import type { Setup } from '../dynamics/setup.js';
import { Scribe } from '../mpi/scribe.js';
import type { Model } from './model.js';

/** Writes a model that may be spread over ranks. All of them make each call. */
export class ModelScribe extends Scribe {
  /** The carried fields, for use within `write`. */
  readonly fields: Restart['fields'];

  constructor(private readonly model: Model) {
    const { tile, work } = model.engine.core;
    super(tile);
    const served = Object.entries(model.engine.restart().fields).map(([name, field]) => {
      return [name, { ...field, data: { ...field.data, readRows: this.offer(work.carried.get(name)!.variable) } }];
    });
    this.fields = Object.fromEntries(served);
  }

  /** For use within `write`. */
  setup(): Setup {
    return { ...this.model.setup(), restart: { ...this.model.engine.clock, fields: this.fields } };
  }

  checkpoint(path: string): Promise<void> {
    return this.write(async () => (await import('../io/netcdf/checkpoint.js')).writeCheckpoint(path, this.setup()));
  }
}
