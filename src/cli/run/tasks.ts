// What a run does between its steps, and when.
import { monitor } from '../../diagnostics/monitor.js';
import { modelTime } from '../../dynamics/core.js';
import { isDue } from '../../dynamics/schedule.js';
import type { Schedule } from '../../io/mitgcm/clock.js';
import type { Model } from '../../model/model.js';
import type { Due } from '../../model/run/interval.js';
import type { RunArguments } from './arguments.js';
import type { Results } from './results.js';
import { stageFields, type StageField } from './stages.js';

export interface Task {
  readonly due: Due;
  /** Whether it is also done before the first step. */
  readonly first?: boolean;
  act(): unknown;
}

export interface Plan extends Schedule, Pick<RunArguments, 'dumpStages' | 'checkpointEvery'> {
  /** The iteration at which the run ends. */
  readonly end: number;
  readonly resumed: boolean;
}

/** In their order. The checkpoint follows the output, so that a resumed run misses none. */
export function tasksOf({ engine, parameters: p, iteration: start }: Model, results: Results, plan: Plan): Task[] {
  const { end, resumed, dumpStages, checkpointEvery, dumpFreq, chkptFreq, pChkptFreq } = plan;
  const [report, dump, rolling, permanent] = [plan.monitorFreq, dumpFreq, chkptFreq, pChkptFreq].map(
    (seconds): Due =>
      (n) =>
        isDue(seconds, modelTime(p, n), p.dt),
  );
  const counted: Due = (n) => checkpointEvery !== undefined && n % checkpointEvery === 0;
  const keepsCheckpoints = resumed || chkptFreq + pChkptFreq > 0 || checkpointEvery !== undefined;
  const beforeStages: Due = (n) => n + 1 === dumpStages && n < end;
  const statistics = monitor(engine.core, plan.monitorSelect);
  const print = (lines: string): unknown => engine.core.tile.communicator.rank === 0 && process.stdout.write(lines);
  let stages: StageField[] = [];
  return [
    { due: report, first: !resumed && report(start), act: () => print(statistics()) },
    {
      due: (n) => dump(n) || n === dumpStages || n === end,
      first: start === end || (!resumed && dumpFreq > 0 && plan.dumpInitAndLast),
      act: results.state,
    },
    { due: (n) => n === dumpStages, act: () => results.stages(stages.splice(0)) },
    { due: permanent, act: results.pickup },
    {
      due: (n) => rolling(n) || permanent(n) || counted(n) || (keepsCheckpoints && n === end),
      act: results.checkpoint,
    },
    { due: beforeStages, first: beforeStages(start), act: () => (stages = stageFields(engine)) },
  ];
}
