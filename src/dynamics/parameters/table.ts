// Every parameter, described once. Validation, the namelist reader and writer and the reference page come from here.
import { ANY, between, NON_NEGATIVE, POSITIVE, wholeNumber } from '../../checks.js';
import { DRY_AIR, STANDARD_GRAVITY } from '../../terms/atmosphere.js';
import { choice, field, flag, forcing, inRunDirectory, optional, profile, real } from './parameter.js';

const SLIP = { 'free-slip': false, 'no-slip': true } as const;
const SOLVERS = { auto: null, cg: null, direct: null, multigrid: null, jacobi: null, sor: null } as const;

export const ADVECTION_SCHEMES = {
  centred: 2,
  upwind: 1,
  'third-order-upwind': 3,
  'fourth-order-centred': 4,
  'lax-wendroff': 20,
  'third-order-limited': 33,
  superbee: 77,
  none: null,
} as const;

/** What theta, salt and each passive tracer have in common, under the given MITgcm names. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type
function tracer(stepping: string, advection: string, horizontal: string, biharmonic: string, vertical: string) {
  return {
    stepping: flag(stepping, true, 'Step this tracer; otherwise it keeps its initial values'),
    advection: choice(
      advection,
      ADVECTION_SCHEMES,
      'Advection scheme. Adams-Bashforth steps the centred and the third-order upwind schemes; the others step forward, one direction after another',
    ),
    horizontalDiffusivity: real(horizontal, 'm²/s', 0, NON_NEGATIVE, 'Laplacian diffusivity'),
    biharmonicDiffusivity: real(biharmonic, 'm⁴/s', 0, NON_NEGATIVE, 'Biharmonic diffusivity'),
    verticalDiffusivity: profile(
      vertical,
      'r²/s',
      0,
      NON_NEGATIVE,
      'Vertical diffusivity, at the interface that begins each level',
    ),
  };
}

/** The options of each entry of `tracers`. */
export const PASSIVE_TRACER = {
  ...tracer('', 'PTRACERS_advScheme', 'PTRACERS_diffKh', 'PTRACERS_diffK4', 'PTRACERS_diffKr'),
  initial: field('PTRACERS_initialFile', '', 'c', false, 'Initial concentration; 0 by default'),
};

// prettier-ignore
export const PARAMETERS = {
  dt: real('deltaTClock', 's', undefined, POSITIVE, 'Time step. Required'),
  gravity: real('gravity', 'm/s²', STANDARD_GRAVITY, POSITIVE, 'Acceleration of gravity'),
  verticalBalance: choice('', { hydrostatic: null, 'quasi-hydrostatic': null, 'non-hydrostatic': null },
    'The vertical momentum equation (quasiHydrostatic, nonHydrostatic)'),
  time: {
    epsAB: inRunDirectory(0.01, real('abEps', '', 0.1, between(-0.5, 1), 'Adams-Bashforth extrapolates to n + 1/2 + epsAB')),
    staggered: flag('staggerTimeStep', false, 'Step the flow first, then the tracers with the new flow'),
    dtMomentum: real('deltaTMom', 's', undefined, POSITIVE, 'Time step of the flow; dt by default'),
    dtTracer: real('deltaTtracer', 's', undefined, POSITIVE, 'Time step of the tracers; dt by default'),
    dtSurface: real('deltaTFreeSurf', 's', undefined, POSITIVE, 'Time step of the free surface; dtMomentum by default'),
    dissipationInAB: flag('momDissip_In_AB', true, 'Extrapolate viscosity and drag with the other tendencies'),
    momentumForcingInAB: flag('', true, 'Extrapolate the forcing of the flow (momForcingOutAB = 0)'),
    tracerForcingInAB: flag('', true, 'Extrapolate the forcing of the tracers (tracForcingOutAB = 0)'),
    origin: real('baseTime', 's', 0, ANY, 'Model time at iteration 0'),
  },
  surface: {
    kind: choice('', { linear: null, 'rigid-lid': null, nonlinear: null },
      'Implicit linear free surface, rigid lid (rigidLid), or cells that follow the surface (nonlinFreeSurf = 4)'),
    beta: real('implicSurfPress', '', 1, between(0, 1), 'Implicit share of the surface pressure gradient'),
    gamma: real('implicDiv2DFlow', '', 1, between(0, 1), 'Implicit share of the divergence of the transport'),
    exactConservation: inRunDirectory(false, flag('exactConserv', true,
      'Recompute eta from the corrected flow, so that volume is conserved whatever the solver left')),
    gravity: real('gBaro', 'm/s²', undefined, POSITIVE, 'Gravity felt by the ocean surface; gravity by default'),
    minCellFraction: real('hFacInf', '', 0.2, between(0, 1), 'A non-linear surface cell thinner than this has run dry'),
  },
  rotation: {
    kind: choice('selectCoriMap', { auto: -1, 'f-plane': 0, 'beta-plane': 1, sphere: 2, none: null },
      'How f varies. auto: 2 Omega sin(latitude) on a geographic grid, f0 + beta y on a plane'),
    f0: inRunDirectory(1e-4, real('f0', '1/s', 0, ANY, 'Coriolis parameter at y = 0')),
    beta: inRunDirectory(1e-11, real('beta', '1/(m s)', 0, ANY, 'df/dy')),
    fPrime: real('fPrime', '1/s', 0, ANY, 'The cosine Coriolis parameter on a plane'),
    omega: real('omega', '1/s', (2 * Math.PI) / 86164, ANY, 'Rotation rate of the sphere'),
    cosineTerms: flag('use3dCoriolis', true, 'Include the cos(latitude) Coriolis terms when the balance is not hydrostatic'),
    scheme: inRunDirectory('historical', choice('', {
      'energy-conserving': null, historical: null, 'wet-points': null,
      averaged: null, 'averaged-wet-points': null, 'transport-weighted': null, 'c-d': null,
    }, "Form of the Coriolis term. energy-conserving is the manual's, weighted by volume. From historical on, " +
      'selectCoriScheme is 0, 1, 2, 3, 4 in flux form and 0, 1, 3, none, 2 in vector-invariant form; c-d is useCDscheme')),
    cdTimescale: real('tauCD', 's', undefined, POSITIVE, 'Time in which the D-grid flow relaxes to the C-grid flow; dtMomentum by default'),
    cdEpsAB: real('epsAB_CD', '', undefined, between(-0.5, 1), 'epsAB inside the C-D scheme; time.epsAB by default'),
  },
  momentum: {
    stepping: flag('momStepping', true, 'Step the flow; otherwise it keeps its initial values'),
    advection: flag('momAdvection', true, 'Advection of momentum, with its metric terms'),
    form: choice('vectorInvariantMomentum', { flux: false, 'vector-invariant': true }, 'Form of the momentum equations'),
    metricTerms: inRunDirectory('historical', choice('selectMetricTerms', { 'energy-conserving': null, historical: 1, none: 0 },
      "Form of the sphere's metric terms")),
    deepMetricTerms: flag('useNHMTerms', false, 'Include the metric terms in w and in (u² + v²) / a'),
    vorticityScheme: inRunDirectory('thickness-weighted', choice('selectVortScheme', {
      'energy-conserving': 2, 'enstrophy-conserving': 0, 'thickness-weighted': 1, 'energy-and-enstrophy': 3, shifted: 4,
    }, 'Vector-invariant form: how vorticity and transport are averaged')),
    vorticityInterpolation: choice('', { centred: null, upwind: null, 'high-order': null },
      'Vector-invariant form: how vorticity reaches the velocity points (upwindVorticity, highOrderVorticity)'),
    absoluteVorticity: flag('useAbsVorticity', false, 'Vector-invariant form: advect f together with the relative vorticity'),
    kineticEnergy: choice('selectKEscheme', { plain: 0, 'area-weighted': 1, 'thickness-weighted': 2, 'volume-weighted': 3 },
      'Vector-invariant form: the average in the Bernoulli function'),
    upwindShear: flag('upwindShear', false, 'Vector-invariant form: take the vertical shear upstream'),
  },
  viscosity: {
    horizontal: real('viscAh', 'm²/s', 0, NON_NEGATIVE, 'Laplacian viscosity'),
    biharmonic: real('viscA4', 'm⁴/s', 0, NON_NEGATIVE, 'Biharmonic viscosity'),
    vertical: profile('viscAr', 'r²/s', 0, NON_NEGATIVE, 'Vertical viscosity, at the interface that begins each level'),
    implicit: flag('implicitViscosity', false, 'Step vertical viscosity backward in time'),
    sides: inRunDirectory('no-slip', choice('no_slip_sides', SLIP, 'Condition on side walls')),
    bottom: inRunDirectory('no-slip', choice('no_slip_bottom', SLIP, 'Condition on the sea floor or the ground')),
    sideDragFactor: real('sideDragFactor', '', 2, POSITIVE, '2 puts zero flow on a no-slip wall; 1 puts it half a cell beyond'),
    cosinePower: real('cosPower', '', 0, NON_NEGATIVE, 'Zonal viscous and diffusive fluxes scale with this power of cos(latitude)'),
  },
  bottomDrag: {
    linear: real('bottomDragLinear', 'm/s', 0, NON_NEGATIVE, 'Stress over density is this times the flow in the bottom cell'),
    quadratic: real('bottomDragQuadratic', '', 0, NON_NEGATIVE, 'Stress over density is this times speed times flow'),
  },
  density: {
    equation: choice('eosType', { linear: 'LINEAR', jmd95: 'JMD95Z' },
      'Equation of state of the ocean. The atmosphere is an ideal gas'),
    reference: real('rhoConst', 'kg/m³', undefined, POSITIVE, 'Boussinesq density; 999.8 in the ocean and 1 in the atmosphere by default'),
    linearReference: real('rhoNil', 'kg/m³', undefined, POSITIVE, 'Density at the reference theta and salt; density.reference by default'),
    thermalExpansion: real('tAlpha', '1/K', 2e-4, ANY, 'alpha of the linear equation'),
    halineContraction: real('sBeta', 'kg/g', 7.4e-4, ANY, 'beta of the linear equation'),
    referenceTheta: profile('tRef', '°C or K', undefined, ANY, 'Reference potential temperature; 20 °C or 300 K by default'),
    referenceSalt: profile('sRef', 'g/kg', undefined, ANY, 'Reference salinity; 30 in the ocean and 0 in the atmosphere by default'),
    heatCapacity: real('HeatCapacity_Cp', 'J/(kg K)', 3994, POSITIVE, 'Specific heat of sea water'),
  },
  air: {
    heatCapacity: real('atm_Cp', 'J/(kg K)', DRY_AIR.heatCapacity, POSITIVE, 'Specific heat at constant pressure'),
    kappa: real('atm_kappa', '', DRY_AIR.kappa, POSITIVE, 'R / c_p'),
    referencePressure: real('atm_Po', 'Pa', DRY_AIR.referencePressure, POSITIVE, 'Pressure at which theta equals temperature'),
  },
  theta: tracer('tempStepping', 'tempAdvScheme', 'diffKhT', 'diffK4T', 'diffKrT'),
  salt: tracer('saltStepping', 'saltAdvScheme', 'diffKhS', 'diffK4S', 'diffKrS'),
  mixing: {
    implicit: flag('implicitDiffusion', false, 'Step vertical diffusion backward in time'),
    convectiveDiffusivity: real('ivdc_kappa', 'm²/s', 0, NON_NEGATIVE, 'Added where the column is unstable; needs mixing.implicit'),
    convectiveAdjustment: flag('', false, 'Mix unstable neighbours after the step (cAdjFreq other than 0)'),
    adjustmentInterval: real('cAdjFreq', 's', undefined, POSITIVE, 'Time between convective adjustments; dt by default'),
  },
  forcing: {
    windStressX: forcing('zonalWindFile', 'N/m²', 'u', 'Wind stress along x'),
    windStressY: forcing('meridWindFile', 'N/m²', 'v', 'Wind stress along y'),
    heatFlux: forcing('surfQnetFile', 'W/m²', 'c', "Net heat flux into the ocean, sunlight included. MITgcm's file has the opposite sign"),
    sunlight: forcing('surfQswFile', 'W/m²', 'c', "The part of heatFlux that is absorbed below the surface. MITgcm's file has the opposite sign"),
    freshWater: forcing('EmPmRFile', 'm/s', 'c', "P - E + R. MITgcm's file has the opposite sign"),
    saltFlux: forcing('saltFluxFile', 'g/(m² s)', 'c', "Salt flux into the ocean. MITgcm's file has the opposite sign"),
    pressureLoad: forcing('pLoadFile', 'Pa', 'c', 'Pressure on the sea surface'),
    surfaceTheta: forcing('thetaClimFile', '°C', 'c', 'Temperature to which the top level relaxes'),
    surfaceSalt: forcing('saltClimFile', 'g/kg', 'c', 'Salinity to which the top level relaxes'),
    thetaRelaxationTime: real('tauThetaClimRelax', 's', 0, NON_NEGATIVE, 'Time scale for surfaceTheta; 0 for none'),
    saltRelaxationTime: real('tauSaltClimRelax', 's', 0, NON_NEGATIVE, 'Time scale for surfaceSalt; 0 for none'),
  },
  freshWater: {
    as: choice('useRealFreshWaterFlux', { 'virtual-salt-flux': false, volume: true }, 'How forcing.freshWater acts'),
    density: real('rhoConstFresh', 'kg/m³', undefined, POSITIVE, 'Density of fresh water; density.reference by default'),
    salinity: real('salt_EvPrRn', 'g/kg', 0, ANY, 'Salinity of the water that is added or removed'),
    temperature: optional(real('temp_EvPrRn', '°C', undefined, ANY, 'Its temperature; that of the surface by default')),
    referenceSalinity: real('convertFW2Salt', 'g/kg', undefined, { text: '0 or more, or -1', holds: (s) => s >= 0 || s === -1 },
      'Salinity that it dilutes, or -1 for the local one; by default 35 as a virtual flux and -1 as volume'),
  },
  initial: {
    u: field('uVelInitFile', 'm/s', 'u', false, 'Flow along x; 0 by default'),
    v: field('vVelInitFile', 'm/s', 'v', false, 'Flow along y; 0 by default'),
    eta: field('pSurfInitFile', 'r', 'c', true, 'Surface height, or surface pressure anomaly; 0 by default'),
    theta: field('hydrogThetaFile', '°C or K', 'c', false, 'Potential temperature; density.referenceTheta by default'),
    salt: field('hydrogSaltFile', 'g/kg', 'c', false, 'Salinity, or humidity; density.referenceSalt by default'),
  },
  solver: {
    method: choice('', SOLVERS, 'Solver of the surface equation'),
    tolerance: inRunDirectory(1e-7, real('cg2dTargetResidual', '', 1e-13, NON_NEGATIVE,
      'Target for the 2-norm of the residual over the largest value of the right-hand side')),
    velocityTolerance: real('cg2dTargetResWunit', 'r/s', 0, NON_NEGATIVE, 'If above 0, the target instead: a typical error in w'),
    maxIterations: inRunDirectory(150, real('cg2dMaxIters', '', 10000, wholeNumber(0), 'Iterations after which the solver gives up')),
    keepBest: flag('', false, 'cg returns the iterate with the smallest residual when it gives up (cg2dUseMinResSol = 1)'),
  },
  pressureSolver: {
    method: choice('', SOLVERS, 'Solver of the non-hydrostatic pressure equation; direct is for the surface equation only'),
    tolerance: inRunDirectory(1e-7, real('cg3dTargetResidual', '', 1e-12, NON_NEGATIVE, 'As solver.tolerance')),
    maxIterations: inRunDirectory(150, real('cg3dMaxIters', '', 10000, wholeNumber(0), 'As solver.maxIterations')),
  },
  shapiroFilter: {
    flowOrder: real('nShapUV', '', 0, wholeNumber(0, 16), 'Power of the Laplacian that filters the flow; 0 for none'),
    thetaOrder: real('nShapT', '', 0, wholeNumber(0, 16), 'The same for theta'),
    saltOrder: real('nShapS', '', undefined, wholeNumber(0, 16), 'The same for salt; thetaOrder by default'),
    flowTimescale: real('Shap_uvtau', 's', undefined, POSITIVE, 'Damping time of grid noise in the flow; dtMomentum by default'),
    tracerTimescale: real('Shap_Trtau', 's', undefined, POSITIVE, 'The same for theta and salt; dtTracer by default'),
    flow: choice('shap_filt_uvStar', { predicted: true, corrected: false }, 'Which flow is filtered'),
  },
  zonalFilter: {
    latitude: real('zonal_filt_lat', 'degrees', 90, between(0, 90), 'Rows poleward of this lose their short zonal waves; 90 for none'),
    cosinePower: real('zonal_filt_cospow', '', 2, wholeNumber(0), 'Power of cos(latitude) in the damping'),
    sinePower: real('zonal_filt_sinpow', '', 2, wholeNumber(0), 'Power of sin(k dx / 2) in the damping'),
    shortestWave: choice('zonal_filt_mode2dx', { damped: 0, removed: 1, 'removed-everywhere': 2 }, 'Fate of the wave of two cells'),
    flow: choice('zonal_filt_uvStar', { predicted: true, corrected: false }, 'Which flow is filtered'),
  },
};
