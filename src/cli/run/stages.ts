import type { Engine } from '../../dynamics/engine.js';
import { capture } from '../../dynamics/workspace.js';
import type { Offer } from '../../mpi/scribe.js';

/** The outputs of phases that --dump-stages writes, and their files. */
const FILES = { phiTotal: 'PH', uStar: 'Ustar', vStar: 'Vstar', etaStar: 'EtaStar' };

export interface StageField extends Offer {
  readonly name: string;
}

/** Takes the next step as far as eta*, and keeps this rank's rows of each field. The model stays where it is. */
export function stageFields(engine: Engine): StageField[] {
  const { predict, assemble } = engine.timeStep.stages;
  const fields = new Map<string, StageField>();
  engine.visit(capture(engine.core.work.carriedVariables), engine.clock, () => {
    for (const { program, outputs } of [...predict, ...assemble]) {
      program.run();
      for (const [output, name] of Object.entries(FILES).filter(([candidate]) => candidate in outputs)) {
        const variable = engine.probe.compute(outputs[output]);
        fields.set(name, { name, variable, data: variable.capture() });
      }
    }
  });
  return [...fields.values()];
}
