// The folder that MITgcm's genmake2 takes with -mods: what must be known when the model is compiled.
import type { Setup } from '../../dynamics/setup.js';
import { hasZonalFilter } from '../../dynamics/phases/filters.js';
import { usesShapiroFilter } from './overrides.js';

/** Enough for every scheme that etastar has. */
const OVERLAP = 4;

function fortranConstants(constants: Record<string, number | string>): string {
  const lines = Object.entries(constants).map(
    ([name, value]) => `      INTEGER ${name}\n      PARAMETER ( ${name} = ${value} )\n`,
  );
  return lines.join('');
}

const chosen = (candidates: Record<string, boolean>): string[] =>
  Object.keys(candidates).filter((name) => candidates[name]);

/** The text of each file, by name. */
export function codeFiles({ grid: { nx, ny, nr }, parameters: p }: Setup): Record<string, string> {
  const tracers = Object.keys(p.tracers).length;
  const overlap = (size: number): number => (size === 1 ? OVERLAP : Math.min(OVERLAP, size));
  const packages = chosen({
    gfd: true,
    cd_code: p.rotation.scheme === 'c-d',
    shap_filt: usesShapiroFilter(p),
    zonal_filt: hasZonalFilter(p),
    ptracers: tracers > 0,
  });
  const options = chosen({
    INCLUDE_PHIHYD_CALCULATION_CODE: true,
    INCLUDE_CONVECT_CALL: true,
    INCLUDE_CALC_DIFFUSIVITY_CALL: true,
    ATMOSPHERIC_LOADING: true,
    ALLOW_NONHYDROSTATIC: p.verticalBalance === 'non-hydrostatic',
    NONLIN_FRSURF: p.surface.kind === 'nonlinear',
    SHORTWAVE_HEATING: p.forcing.sunlight !== undefined,
  });
  const size = {
    ...{ sNx: nx, sNy: ny, OLx: overlap(nx), OLy: overlap(ny), nSx: 1, nSy: 1, nPx: 1, nPy: 1 },
    ...{ Nx: 'sNx*nSx*nPx', Ny: 'sNy*nSy*nPy', Nr: nr, MAX_OLX: 'OLx', MAX_OLY: 'OLy' },
  };
  return {
    'SIZE.h': `C     One tile. For MPI, divide sNx by nPx and sNy by nPy.\n${fortranConstants(size)}`,
    'packages.conf': `${packages.join('\n')}\n`,
    'CPP_OPTIONS.h': [
      '#ifndef CPP_OPTIONS_H',
      '#define CPP_OPTIONS_H',
      '#include "PACKAGES_CONFIG.h"',
      'C     The options that this run needs. All others are off.',
      ...options.map((name) => `#define ${name}`),
      '#include "CPP_EEOPTIONS.h"',
      '#endif\n',
    ].join('\n'),
    ...(tracers > 0 && { 'PTRACERS_SIZE.h': fortranConstants({ PTRACERS_num: tracers }) }),
  };
}
