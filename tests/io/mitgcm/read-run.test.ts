import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRunDirectory } from '../../../src/io/mitgcm/read-run.js';
import { binary, everyRow, FIXTURES, read, series } from './folders.js';

const parameters = (...args) => read(...args).setup.parameters;
const reference = (path) => {
  const bytes = readFileSync(join(FIXTURES, path));
  return series(bytes.length / 8, (n) => bytes.readDoubleBE(8 * n));
};

describe("a run directory takes MITgcm's names and defaults", () => {
  const profile = (...values) => Float64Array.from(values);
  // prettier-ignore
  test.each([
    [{}, { time: { epsAB: 0.01 }, rotation: { f0: 1e-4, scheme: 'historical' }, viscosity: { sides: 'no-slip' },
      surface: { kind: 'linear', exactConservation: false }, solver: { maxIterations: 150, keepBest: true } }],
    [{ 1: 'rhoConst=1035.' }, { density: { reference: 1035, linearReference: 999.8 }, freshWater: { density: 1035 } }],
    [{ 1: 'rhoNil=1020.' }, { density: { reference: 1020 } }],
    [{ 1: 'tRef=7.' }, { density: { referenceTheta: profile(7, 7), referenceSalt: profile(30, 30) } }],
    [{ 1: 'viscAz=2., diffKrNrT=3., 4.' }, { viscosity: { vertical: profile(2, 2) }, salt: { verticalDiffusivity: profile(3, 4) } }],
    [{ 1: 'rotationPeriod=0.' }, { rotation: { omega: 0 } }],
    [{ 1: 'useCoriolis=F' }, { rotation: { kind: 'none' } }],
    [{ 1: 'useJamartWetPoints=T, useEnergyConservingCoriolis=T' }, { rotation: { scheme: 'averaged-wet-points' } }],
    [{ 1: 'vectorInvariantMomentum=T, selectCoriScheme=3' }, { rotation: { scheme: 'averaged' } }],
    [{ 1: 'useCDscheme=T', 3: 'deltaT=100., rCD=0.75' }, { rotation: { scheme: 'c-d', cdTimescale: 400 } }],
    [{ 1: 'upwindVorticity=T' }, { momentum: { vorticityScheme: 'enstrophy-conserving', vorticityInterpolation: 'upwind' } }],
    [{ 1: 'SadournyCoriolis=T' }, { momentum: { vorticityScheme: 'energy-conserving' } }],
    [{ 1: 'tempAdvection=F, saltAdvScheme=77' }, { theta: { advection: 'none' }, salt: { advection: 'superbee' } }],
    [{ 1: 'momViscosity=F, viscAh=5., bottomDragLinear=1.' }, { viscosity: { horizontal: 0 }, bottomDrag: { linear: 0 } }],
    [{ 1: 'nonHydrostatic=T, rigidLid=T' }, { verticalBalance: 'non-hydrostatic', surface: { kind: 'rigid-lid' } }],
    [{ 2: 'cg2dTargetResWunit=-1.' }, { solver: { velocityTolerance: 0 } }],
    [{ 3: 'deltaTMom=10., deltaTtracer=50.' }, { dt: 50, time: { dtMomentum: 10, dtTracer: 50, dtSurface: 10 } }],
    [{ 3: 'deltaT=10., deltaTClock=50., cAdjFreq=-1.' }, { dt: 50, time: { dtTracer: 10 }, mixing: { convectiveAdjustment: true, adjustmentInterval: 50 } }],
    [{ 3: 'deltaT=10., forcing_In_AB=F, momForcingOutAB=0' }, { time: { momentumForcingInAB: true, tracerForcingInAB: false } }],
    [{ 3: 'deltaT=10., nIter0=0, startTime=55.' }, { time: { origin: 55 } }],
  ])('%j', (groups, expected) => {
    expect(parameters(groups)).toMatchObject(expected);
  });
});

test.each([
  ['endTime=1000.', { steps: 10, monitorFreq: 100, monitorSelect: 3, dumpInitAndLast: true, writeBinaryPrec: 32 }],
  ['nEndIter=7, dumpFreq=500., chkptFreq=300.', { steps: 7, monitorFreq: 300 }],
  ['baseTime=500., endTime=1000., monitorFreq=0.', { steps: 5, monitorFreq: 0 }],
])('the schedule follows from %s', (text, expected) => {
  expect(read({ 3: `deltaT=100., ${text}` }).schedule).toMatchObject(expected);
});

describe('the grid size', () => {
  const groups = { 4: 'dXspacing=5., dYspacing=5., delZ=2*1.' };
  const header =
    'C sNx = 99,\n      PARAMETER (\n     & sNx = 3, sNy = 5, nSx = 2, nPx=1,\n     & Nx = sNx*nSx*nPx, Ny = sNy, Nr = 2)';
  const size = (...args) => String(read(...args).setup.grid);

  test('comes from a SIZE.h, here or in ../code, or from the caller', () => {
    expect(size(groups, { 'SIZE.h': header })).toContain('6 x 5 x 2');
    expect(size(groups, { '../code/SIZE.h': header })).toContain('6 x 5 x 2');
    expect(size(groups, {}, { size: [7, 8, 2] })).toContain('7 x 8 x 2');
    expect(read({}, { 'SIZE.h': header }).notes).toEqual([
      expect.stringMatching(/6 x 5 x 2 .* 4 x 3 x 2, which is used/),
    ]);
  });

  test('comes from files of spacings', () => {
    const files = { x: binary([1, 2]), r: binary([5, 10, 10, 5]) };
    const { grid } = read({ 4: "delXFile='x', delY=1., delRcFile='r'" }, files).setup;
    expect([grid.nx, [...grid.levels.rC]]).toEqual([2, [-5, -15, -25]]);
  });

  test('is asked for when nothing gives it, and checked when something does', () => {
    expect(() => size(groups)).toThrow(/dxSpacing gives no number of cells.*--size/);
    expect(() => size({}, {}, { size: [7, 8, 2] })).toThrow(/7 x 8 x 2 was given.* 4 x 3 x 2/);
    expect(() => size(groups, {}, { size: [1e9, 1e9, 2] })).toThrow(/The limits are/);
  });
});

test("mountains give MITgcm's open fractions", () => {
  const fractions = readRunDirectory(join(FIXTURES, 'mountain')).setup.grid.hFacC.values;
  reference('mountain/hFacC.data').forEach((expected, n) => expect(fractions[n]).toBeCloseTo(expected, 13));
});

test("a grid file tells its own size and gives MITgcm's areas, scaled to the radius", () => {
  const files = { 'tile001.mitgrid': readFileSync(join(FIXTURES, 'curvilinear/tile001.mitgrid')) };
  const { grid } = read({ 4: 'usingCurvilinearGrid=T, delR=1., rSphere=4.E6, radius_fromHorizGrid=2.E6' }, files).setup;
  expect([grid.nx, grid.ny, grid.horizontal.geographic]).toEqual([20, 16, true]);
  expect([...grid.rA.values]).toEqual(reference('curvilinear/RAC.data').map((area) => 4 * area));
});

test('a 3-D file gives just the rows that are asked for, and is listed among the inputs', () => {
  const { setup, inputs } = read({ 5: "hydrogThetaFile='t'" }, { 't.data': binary(series(24)) });
  expect([...setup.parameters.initial.theta.readRows({ first: 1, count: 1 })]).toEqual([5, 6, 7, 8, 17, 18, 19, 20]);
  expect(inputs.map((path) => basename(path))).toEqual(['data', 't.data']);
});

test('fluxes change sign, the old heat flux gains the sunlight, and records follow one another', () => {
  const groups = {
    3: 'deltaT=1., periodicExternalForcing=T, externForcingPeriod=5., externForcingCycle=10.',
    5: "zonalWindFile='f', surfQfile='f', surfQswFile='f'",
  };
  const files = { f: binary(series(24)) };
  const { windStressX, heatFlux, sunlight } = parameters(groups, files).forcing;
  expect([windStressX, heatFlux, sunlight].map(({ records }) => everyRow(records[1])[0])).toEqual([13, -26, -13]);
  expect(heatFlux.interval).toBe(5);
  const { forcing } = parameters({ ...groups, 1: 'momForcing=F, selectPenetratingSW=0' }, files);
  expect(forcing).toMatchObject({ windStressX: undefined, sunlight: undefined, heatFlux: { interval: 5 } });
});

test('passive tracers act like salt unless their file says otherwise', () => {
  const { tracers } = parameters(
    { 1: 'diffKhS=3., diffKrT=2., saltAdvScheme=33' },
    {
      'data.pkg': '&PACKAGES usePTRACERS=T /',
      'data.ptracers': `&PTRACERS_PARM01 PTRACERS_numInUse=2, PTRACERS_names='dye', PTRACERS_diffKh(2)=9.,
        PTRACERS_ref(:,2)=4., 5., PTRACERS_diffKrNr(2,1)=7. /`,
    },
  );
  expect(tracers).toMatchObject({
    dye: { advection: 'third-order-limited', horizontalDiffusivity: 3, verticalDiffusivity: Float64Array.of(2, 7) },
    tracer02: { horizontalDiffusivity: 9, initial: [4, 5] },
  });
});
