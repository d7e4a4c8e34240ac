// The names of MITgcm's that the readers do not turn into options. Each one is either harmless, or concerns only
// output, or is refused unless it has the value at which it does nothing.
import type { Parameters } from '../../dynamics/parameters/resolve.js';
import type { Setup } from '../../dynamics/setup.js';
import { spell } from './namelist/format.js';
import { words } from './namelist/names.js';
import type { Settings, Value } from './namelist/settings.js';
import { usesShapiroFilter } from './overrides.js';
import { isExtrapolated } from './rows.js';

/** Debugging, the layout of files and processes, or settings of a feature that is itself refused or was never used. */
export const HARMLESS = words(`
  adTapeDir adjDumpFreq adjMonitorFreq applyExchUV_early balancePrintMean BL79LatVary calendarDumps celsius2K
  cg2dChkResFreq cg2dMinItersNSA cg2dPreCondFreq cg3dChkResFreq checkIniSalt checkIniTemp debugLevel debugMode
  diffKrBL79Ho diffKrBL79scl diffKrBLEQHo diffKrBLEQscl doResetHFactors dRhoSmall freeSurfFac globalFiles gravitySign
  groundAtK1 hFacSup hMixCriteria hMixSmooth hybSigmFile maskIniSalt maskIniTemp momTidalForcing nTimeSteps_l2
  outputTypesInclusive pCellMix_delR pCellMix_diffKr pCellMix_maxFac pCellMix_viscAr plotLevel printResidualFreq rkFac
  rSigmaBnd salt_addMass sIceLoadFac smag3D_coeff smag3D_diffCoeff smoothAbsFuncRange startFromPickupAB2 tCylIn tCylOut
  temp_addMass the_run_name useAnisotropicViscAgridMax useAreaViscLength useFullLeith
  useMin4hFacEdges useSingleCpuInput useSingleCpuIO
  useSRCGSolver viscA4GridMax viscA4GridMin viscA4Max viscAhGridMax viscAhGridMin viscAhMax wghtBalanceFile
  Shap_alwaysExchTr Shap_alwaysExchUV shap_filt_TrStagg Shap_TrLength Shap_uvLength zonal_filt_TrStagg
  PTRACERS_long_names PTRACERS_units PTRACERS_useDWNSLP PTRACERS_useGMRedi PTRACERS_useKPP PTRACERS_resetPhase
  maxLengthPrt1D nTx nTy printMapIncludesZeros useSETRLSTK useSIGREG usingMPI`);

export const OUTPUT_ONLY = words(`
  diagFreq mdsioLocalDir rwSuffixType tave_lastIter taveFreq writePickupAtEnd writeStatePrec Shap_diagFreq
  PTRACERS_dumpFreq PTRACERS_monitor_mnc PTRACERS_monitorFreq PTRACERS_pickup_read_mnc PTRACERS_pickup_write_mnc
  PTRACERS_snapshot_mnc PTRACERS_taveFreq PTRACERS_timeave_mnc PTRACERS_useRecords`);

/** What MITgcm itself no longer takes, with what to write instead. */
export const RETIRED: Readonly<Record<string, string>> = {
  useConstantF: 'selectCoriMap=0',
  useBetaPlaneF: 'selectCoriMap=1',
  useSphereF: 'selectCoriMap=2',
  thetaMin: 'xgOrigin',
  phiMin: 'ygOrigin',
  tempDiffusion: 'diffKhT and diffKrT',
  saltDiffusion: 'diffKhS and diffKrS',
  tracerAdvScheme: 'PTRACERS_advScheme in data.ptracers',
  trac_EvPrRn: 'PTRACERS_EvPrRn in data.ptracers',
  zonal_filt_lat: 'zonal_filt_lat in data.zonfilt',
};

/** Names, the values at which they do nothing, what they ask for otherwise, and whether that matters in this run. */
type Rule = readonly [names: string, neutral: Value | readonly Value[], feature: string, matters?: boolean];

const splitByDirection = (tracer: Parameters['theta']): boolean => tracer.stepping && !isExtrapolated(tracer);

export function rulesFor(data: Settings, { grid, parameters: p }: Setup): Rule[] {
  const air = grid.fluid === 'atmosphere';
  const flow = p.momentum.stepping;
  const viscous = flow && data.flag('momViscosity') !== false;
  const deep = p.verticalBalance === 'non-hydrostatic';
  const vector = flow && p.momentum.form === 'vector-invariant';
  const jmd95 = !air && p.density.equation === 'jmd95';
  const mountains = Boolean(data.text('topoFile'));
  const fresh = p.forcing.freshWater !== undefined;
  const relaxing = p.forcing.thetaRelaxationTime > 0 || p.forcing.saltRelaxationTime > 0;
  const [tracers, { horizontal, biharmonic }] = [Object.values(p.tracers), p.viscosity];
  const band = relaxing ? data.number('latBandClimRelax') : undefined;
  const outsideBand = band !== undefined && grid.columns(grid.horizontal.yC).some((y) => Math.abs(y) > band);
  const shapiro = usesShapiroFilter(p);
  // prettier-ignore
  return [
    ['usingCylindricalGrid', false, 'a cylindrical grid'],
    ['phiEuler thetaEuler psiEuler', 0, 'a rotated grid'],
    ['useCubedSphereExchange', false, 'the cubed sphere'],
    ['deepAtmosphere', false, 'a radius that varies with height'],
    ['select_rStar selectSigmaCoord', 0, 'levels that follow the surface or the terrain'],
    ['interViscAr_pCell interDiffKr_pCell', false, 'vertical mixing that depends on the partial cells'],
    ['pCellMix_select', 0, 'extra mixing in thin cells'],
    ['gravityFile rhoRefFile', '', 'gravity or reference density that varies with depth'],
    ['surf_pRef', 101325, 'another surface pressure in the equation of state', jmd95],
    ['top_Pres', 0, 'another surface pressure in the equation of state', jmd95],
    ['selectP_inEOS_Zc', 0, 'another pressure in the equation of state', jmd95],
    ['seaLev_Z', 0, 'mountains measured from another level', air && mountains],
    ['selectFindRoSurf', 0, 'another way to find the pressure at the ground', air && mountains],
    ['integr_GeoPot', 2, 'another form of the hydrostatic integral', flow],
    ['uniformLin_PhiSurf', true, 'a surface buoyancy that varies from place to place', air],
    ['atm_Rq', 0, 'the effect of humidity on density', air],
    ['geoPotAnomFile', '', 'an anomaly of the geopotential'],
    ['allowFreezing allowInteriorFreezing useOldFreezing', false, 'a limit at the freezing point'],
    ['viscAhGrid viscA4Grid viscAhReMax viscA4ReMax', 0, 'viscosity that depends on the cell size', viscous],
    ['viscC2leith viscC2leithD viscC2LeithQG viscC4leith viscC4leithD', 0, 'Leith viscosity', viscous],
    ['viscC2smag viscC4smag', 0, 'Smagorinsky viscosity', viscous],
    ['useSmag3D', false, 'Smagorinsky viscosity', viscous],
    ['useStrainTensionVisc', false, 'viscosity from strain and tension', viscous && vector],
    ['viscAstrain viscAtension', 0, 'viscosity from strain and tension', viscous],
    ['viscAhD viscAhZ', horizontal, 'a viscosity other than viscAh', viscous],
    ['viscAhW', horizontal, 'a viscosity other than viscAh', viscous && deep],
    ['viscA4D viscA4Z', biharmonic, 'a viscosity other than viscA4', viscous],
    ['viscA4W', biharmonic, 'a viscosity other than viscA4', viscous && deep],
    ['viscAhDfile viscAhZfile viscA4Dfile viscA4Zfile diffKrFile', '', 'mixing that varies from place to place'],
    ['bottomVisc_pCell', false, 'bottom stress that depends on the partial cell', viscous && p.viscosity.bottom === 'no-slip'],
    ['zRoughBot', 0, 'drag from a roughness length', viscous],
    ['selectBotDragQuadr', [0, -1], 'another form of quadratic drag', viscous && p.bottomDrag.quadratic > 0],
    ['selectImplicitDrag', 0, 'implicit bottom drag', viscous],
    ['addFrictionHeating', false, 'heating by friction'],
    ['diffKr4T diffKr4S', 0, 'biharmonic diffusion in the vertical'],
    ['diffKrBL79surf diffKrBL79deep diffKrBLEQsurf diffKrBLEQdeep', 0, 'the Bryan-Lewis diffusivity'],
    ['eddyPsiXFile eddyPsiYFile', '', 'an eddy stream function'],
    ['momPressureForcing', true, 'a flow that feels no pressure', flow],
    ['select3dCoriScheme', [1, 0], 'another form of the cos(latitude) Coriolis terms', p.verticalBalance !== 'hydrostatic'],
    ['useJamartMomAdv', false, 'the wet-point form of vorticity advection', vector],
    ['momImplVertAdv tempImplVertAdv saltImplVertAdv PTRACERS_ImplVertAdv', false, 'implicit vertical advection'],
    ['tempVertAdvScheme', [data.number('tempAdvScheme') ?? 2, 0], 'a separate scheme in the vertical', p.theta.stepping],
    ['saltVertAdvScheme', [data.number('saltAdvScheme') ?? 2, 0], 'a separate scheme in the vertical', p.salt.stepping],
    ['multiDimAdvection', true, 'advection in all directions at once', [p.theta, p.salt, ...tracers].some(splitByDirection)],
    ['temp_stayPositive salt_stayPositive PTRACERS_stayPositive', false, 'a limit that keeps a tracer positive'],
    ['linFSConserveTr PTRACERS_linFSConserve', false, "a correction of the tracers' total", p.surface.kind === 'linear'],
    ['alph_AB beta_AB', [], 'third-order Adams-Bashforth'],
    ['doAB_onGtGs', true, 'Adams-Bashforth on the tracers themselves', [p.theta, p.salt, ...tracers].some(isExtrapolated)],
    ['PTRACERS_doAB_onGpTr', true, 'Adams-Bashforth on the tracers themselves', tracers.some(isExtrapolated)],
    ['implicitIntGravWave', false, 'implicit internal waves', flow],
    ['nh_Am2', 1, 'a scaled vertical acceleration', deep],
    ['implicitNHPress', p.surface.beta, 'a separate weight for the non-hydrostatic pressure', deep],
    ['selectNHfreeSurf', 0, 'non-hydrostatic pressure at the surface', deep],
    ['useNSACGSolver', false, 'a solver with another stopping rule'],
    ['cg2dpcOffDFac', 0.51, 'another preconditioner', flow],
    ['cg3dTargetResWunit', [-1, 0], 'a 3-D target in units of w', deep],
    ['selectAddFluid', 0, 'sources of fluid in the interior'],
    ['addMassFile', '', 'sources of fluid in the interior', Boolean(data.number('selectAddFluid'))],
    ['selectBalanceEmPmR', 0, 'fluxes with their mean removed', fresh],
    ['balanceEmPmR balanceQnet balanceThetaClimRelax balanceSaltClimRelax', false, 'fluxes with their mean removed'],
    ['selectPenetratingSW', [1, 0], 'another absorption of sunlight'],
    ['saltForcing', true, 'fresh water that does not dilute', fresh && p.salt.stepping],
    ['tempForcing', true, 'fresh water that brings no heat', fresh && p.theta.stepping && p.freshWater.temperature !== undefined],
    ['latBandClimRelax', [], 'relaxation in a band of latitudes only', outsideBand],
    ['lambdaThetaFile lambdaSaltFile dQdTFile', '', 'a relaxation time that varies from place to place'],
    ['tauThetaClimRelax3Dim tauSaltClimRelax3Dim tauTr1ClimRelax', 0, 'relaxation in the interior'],
    ['geothermalFile', '', 'geothermal heating'],
    ['shelfIceFile', '', 'ice shelves'],
    ['usePickupBeforeC35 usePickupBeforeC54', false, 'an old kind of pickup'],
    ['Shap_funct', 2, 'another form of the Shapiro filter', shapiro],
    ['nShapTrPhys nShapUVPhys', 0, 'the Shapiro filter in physical space', shapiro],
    ['Shap_noSlip', 0, 'a no-slip wall in the Shapiro filter', p.shapiroFilter.flowOrder > 0],
    ['PTRACERS_EvPrRn', [], 'a tracer in the rain', fresh],
    ['PTRACERS_addSrelax2EmP', false, 'salt relaxation that dilutes the tracers', p.forcing.saltRelaxationTime > 0],
    ['PTRACERS_resetFreq', 0, 'tracers that are reset'],
    ['useCoupler useOASIS useNEST_PARENT useNEST_CHILD useNest2W_parent useNest2W_child', false, 'coupling to another model'],
  ];
}

/** Refuses the first setting that would change the answer, and notes those that only concern output. */
export function refuseUnsupported(data: Settings, others: readonly Settings[], setup: Setup, notes: string[]): void {
  for (const [name, advice] of Object.entries(RETIRED)) {
    if (data.has(name)) data.fail(name, `has been retired from MITgcm. Use ${advice} instead.`);
  }
  const rules = rulesFor(data, setup);
  for (const file of [data, ...others]) {
    for (const [names, neutral, feature, matters = true] of rules) {
      const allowed = [neutral].flat();
      for (const name of words(names).filter((name) => matters && file.has(name))) {
        const value = file.valuesLike(name, allowed[0] ?? 0).find((given) => !allowed.includes(given));
        if (value === undefined) continue;
        const advice = `To run without it, remove the setting${allowed.length ? ` or make it ${spell(allowed[0])}` : ''}.`;
        file.fail(name, `= ${spell(value)} asks for ${feature}, which etastar lacks. ${advice}`);
      }
    }
    for (const name of OUTPUT_ONLY.filter((name) => file.has(name) && !file.isZero(name))) {
      notes.push(`${file.where(name)} only concerns output, and etastar does not act on it.`);
    }
  }
}
