import type { Core } from './core.js';
import type { EllipticEquation } from './elliptic.js';
import type { Package } from './packages.js';
import type { Phase } from './phase.js';
import { continuityPhase } from './phases/continuity.js';
import { correctionPhase } from './phases/correction.js';
import { flowFilterPhases, tracerFilterPhases } from './phases/filters.js';
import { forcingPhase, type Forcing } from './phases/forcing.js';
import { hydrostaticPhase } from './phases/hydrostatic.js';
import { implicitViscosityPhase, momentumPhase } from './phases/momentum.js';
import { pressureSolvePhase, verticalMomentumPhase } from './phases/non-hydrostatic.js';
import { cellThicknessPhase, etaStarPhase, surfaceSolvePhase } from './phases/surface.js';
import { convectiveAdjustmentPhase, steppedTracers, tracerPhases } from './phases/tracers.js';
import type { State } from './state.js';
import { hasExactConservation } from './variables.js';
import { withDryCheck } from './dry-cells.js';

export type StageName = 'predict' | 'assemble' | 'solve' | 'solvePressure' | 'correct';

export interface TimeStep {
  /** The phases in their order, grouped by the stage that they end in. */
  readonly stages: Readonly<Record<StageName, readonly Phase[]>>;
  readonly surfaceEquation?: EllipticEquation;
  readonly pressureEquation?: EllipticEquation;
  readonly forcing: Forcing;
}

/** The pressure method. Options choose the phases when the model is built, so an unused one costs nothing. */
export function timeStep(core: Core, packages: readonly Package[], state: () => State): TimeStep {
  const { p, x } = core;
  const { phase: forcingNow, forcing } = forcingPhase(core, packages, state);
  const tracers = steppedTracers(core).length > 0 && tracerPhases(core, forcing);
  const [synchronous, staggered] = [!p.time.staggered && tracers, p.time.staggered && tracers];
  const flow = p.momentum.stepping;
  const surfaceSolve = flow ? surfaceSolvePhase(core) : undefined;
  const pressureSolve = x.nonHydrostatic && pressureSolvePhase(core, forcing);
  const list = (...phases: (Phase | Phase[] | false | undefined)[]): Phase[] =>
    phases.flat().filter((phase) => !!phase);

  // prettier-ignore
  const stages = {
    predict: list(
      forcingNow,
      flow && hydrostaticPhase(core, forcing),
      synchronous && synchronous.explicit,
      flow && momentumPhase(core, forcing),
      x.nonHydrostatic && verticalMomentumPhase(core, forcing),
      flow && p.viscosity.implicit && implicitViscosityPhase(core),
      synchronous && synchronous.update,
      p.surface.kind === 'nonlinear' && cellThicknessPhase(core),
      flow && flowFilterPhases(core, 'predicted'),
    ),
    assemble: list(flow && etaStarPhase(core, forcing)),
    solve: list(surfaceSolve),
    solvePressure: list(pressureSolve),
    correct: list(
      flow && correctionPhase(core, forcing),
      flow && flowFilterPhases(core, 'corrected'),
      (flow || hasExactConservation(p)) && withDryCheck(core, continuityPhase(core, forcing)),
      staggered && [staggered.explicit, staggered.update],
      tracerFilterPhases(core),
      p.mixing.convectiveAdjustment && convectiveAdjustmentPhase(core),
    ),
  };
  return { stages, surfaceEquation: surfaceSolve?.elliptic, pressureEquation: pressureSolve?.elliptic, forcing };
}
