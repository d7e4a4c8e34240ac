import { NON_NEGATIVE, wholeNumber } from '../../checks.js';
import type { Precision } from './binary.js';
import type { Settings } from './namelist/settings.js';
import type { Source } from './source.js';

/** How long a run directory asks to run, and what it asks to be written. Intervals are seconds; 0 means never. */
export interface Schedule {
  readonly steps: number;
  readonly dumpFreq: number;
  readonly monitorFreq: number;
  readonly monitorSelect: number;
  readonly chkptFreq: number;
  readonly pChkptFreq: number;
  readonly dumpInitAndLast: boolean;
  readonly writeBinaryPrec: Precision;
}

export interface Clock {
  readonly dt: number;
  readonly dtMomentum: number;
  readonly dtTracer: number;
  readonly dtSurface: number;
  /** Model time at iteration 0. */
  readonly origin: number;
  readonly firstIteration: number;
  readonly steps: number;
}

/** In MITgcm a time step of 0 is one that is not set. */
function readTimeSteps(data: Settings): Pick<Clock, 'dt' | 'dtMomentum' | 'dtTracer' | 'dtSurface'> {
  const [common, clock, tracer, momentum, surface] = ['', 'Clock', 'tracer', 'Mom', 'FreeSurf'].map((name) =>
    data.number(`deltaT${name}`, NON_NEGATIVE),
  );
  const dtTracer = data.numbers('dTtracerLev')[0] || tracer;
  const dt = common || clock || dtTracer || momentum || surface || data.fail('deltaT', 'must be set in &PARM03.');
  if ([tracer, ...data.numbers('dTtracerLev')].some((value) => value && value !== (dtTracer || dt))) {
    data.fail('dTtracerLev', 'gives the tracers several time steps, but etastar has one for all levels.');
  }
  return {
    dt: clock || dt,
    dtMomentum: momentum || dt,
    dtTracer: dtTracer || dt,
    dtSurface: surface || momentum || dt,
  };
}

export function readClock(data: Settings): Clock {
  const timeSteps = readTimeSteps(data);
  const { dt } = timeSteps;
  const [start, base] = [data.number('startTime'), data.number('baseTime') ?? 0];
  const given = data.number('nIter0', wholeNumber(0));
  const firstIteration = given ?? (start === undefined ? 0 : Math.round((start - base) / dt));
  const origin = start !== undefined && given !== undefined && base === 0 ? start - dt * given : base;
  const startTime = origin + dt * firstIteration;
  if (firstIteration < 0 || Math.abs((start ?? startTime) - startTime) > 1e-6 * dt) {
    data.fail('startTime', `must be baseTime plus nIter0 whole steps of ${dt} s; found ${start}.`);
  }

  const [lastIteration, end] = [data.number('nEndIter', wholeNumber(0)), data.number('endTime')];
  const lengths = Object.entries({
    nTimeSteps: data.number('nTimeSteps', wholeNumber(0)) || undefined,
    nEndIter: lastIteration ? lastIteration - firstIteration : undefined,
    endTime: end ? Math.round((end - startTime) / dt) : undefined,
  }).filter((entry): entry is [string, number] => entry[1] !== undefined);
  const [first, steps] = lengths[0] ?? ['', 0];
  for (const [name, length] of lengths) {
    if (length < 0) data.fail(name, `lies before the start of the run, at step ${firstIteration} (${startTime} s).`);
    if (!Number.isSafeInteger(length)) data.fail(name, 'asks for more steps than can be counted.');
    if (length !== steps) data.fail(name, `asks for ${length} steps, but ${first} for ${steps}. Keep one of them.`);
  }
  return { ...timeSteps, origin, firstIteration, steps };
}

export function readSchedule(source: Source, { steps, dt }: Clock, ocean: boolean): Schedule {
  const { data } = source;
  const [dumpFreq, chkptFreq, pChkptFreq, diagFreq] = ['dumpFreq', 'chkptFreq', 'pChkptFreq', 'diagFreq'].map(
    (name) => data.number(name, NON_NEGATIVE) ?? 0,
  );
  // Unless told, the monitor keeps pace with the most frequent output; without snapshots, it reports every step.
  const monitor = data.number('monitorFreq') ?? -1;
  const usual = dumpFreq ? Math.min(...[dumpFreq, chkptFreq, pChkptFreq, diagFreq].filter((freq) => freq > 0)) : dt;
  return {
    steps,
    dumpFreq,
    monitorFreq: monitor < 0 ? usual : monitor,
    monitorSelect: data.number('monitorSelect', wholeNumber(-1)) ?? (ocean ? 3 : 2),
    chkptFreq,
    pChkptFreq,
    dumpInitAndLast: data.flag('dumpInitAndLast') ?? true,
    writeBinaryPrec: source.precisionOf('writeBinaryPrec'),
  };
}
