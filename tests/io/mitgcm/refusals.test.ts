import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { sample } from '../../../src/grid/sampling.js';
import { NAMES, words } from '../../../src/io/mitgcm/namelist/names.js';
import { Settings } from '../../../src/io/mitgcm/namelist/settings.js';
import { readRunDirectory } from '../../../src/io/mitgcm/read-run.js';
import { HARMLESS, OUTPUT_ONLY, RETIRED, rulesFor } from '../../../src/io/mitgcm/unsupported.js';
import { binary, dataFile, folderWith, read, series } from './folders.js';

describe('a setting that cannot be honoured is refused by name', () => {
  test.each([
    [{ 1: 'viscC2smag=2.' }, /data, line 2: viscC2smag = 2 asks for Smagorinsky/],
    [{ 1: 'viscAh=1., viscAhD=2.' }, /viscAhD = 2 asks for/],
    [{ 1: 'viscAh=-1.' }, /data, line 2: viscAh must be 0 or more/],
    [{ 1: 'tempAdvScheme=7' }, /line 2: tempAdvScheme=7 is not implemented.*77 \(superbee\)/],
    [{ 1: "eosType='MDJWF'" }, /eosType=MDJWF is not implemented/],
    [{ 1: 'nonlinFreeSurf=2' }, /nonlinFreeSurf must be 0 or 4/],
    [{ 1: 'viscAr=1., viscAz=1.' }, /viscAz and viscAr set the same thing/],
    [{ 1: 'viscArNr=1.' }, /needs a value for each of 2 levels/],
    [{ 1: 'tRef=1., 2., 3.' }, /tRef has 3 values/],
    [{ 1: 'useConstantF=T' }, /retired.*selectCoriMap=0/],
    [{ 3: '' }, /deltaT must be set/],
    [{ 3: 'deltaT=1., nTimeSteps=5, endTime=9.' }, /endTime asks for 9 steps, but nTimeSteps for 5/],
    [{ 3: 'deltaT=1., dTtracerLev=1., 2.' }, /dTtracerLev gives the tracers several/],
    [{ 3: 'deltaT=1., tauThetaClimRelax=9.' }, /no thetaClimFile/],
    [{ 3: 'deltaT=1., nIter0=5' }, /line 8: nIter0: Cannot read .*pickup.0000000005.data/],
    [{ 4: 'delX=1., 0., delY=1., delR=1.' }, /delX\(2\) must be above 0/],
    [{ 4: 'delX=1., delY=1., delR(2)=1.' }, /delR has no value at place 1/],
    [{ 4: 'delX=9000*1., delY=9000*1., delR=1.' }, /data: A grid of 9000 x 9000 x 1 cells is too large/],
  ])('%j', (groups, message) => {
    expect(() => read(groups)).toThrow(message);
  });
});

test('a setting passes in silence where it does nothing', () => {
  const groups = {
    1: 'viscC2smag=0., viscAh=2., viscAhZ=2., nh_Am2=5., saltStepping=F, saltAdvScheme=7, debugLevel=1',
    3: 'deltaT=1., taveFreq=0.',
  };
  expect(read(groups).notes).toEqual([]);
});

test('a physics package is refused, and one for output is noted', () => {
  const using = (name) => read({}, { 'data.pkg': `&PACKAGES\n ${name}=.TRUE.\n /` });
  expect(() => using('useKPP')).toThrow(/data.pkg, line 2: useKPP .*change the answer/);
  expect(using('useMNC').notes).toEqual([expect.stringMatching(/useMNC only adds output/)]);
});

test('no name is ignored unless it is listed as harmless: nonsense in any other is refused', () => {
  const packages = { 'data.pkg': '&PACKAGES useSHAP_FILT=T, useZONAL_FILT=T, usePTRACERS=T /' };
  const base = { 'data.shap': '', 'data.zonfilt': '', 'data.ptracers': '&PTRACERS_PARM01 PTRACERS_numInUse=1 /' };
  const rules = rulesFor(new Settings('data', '', NAMES.data), read({}).setup).flatMap(([names]) => words(names));
  const listed = [...HARMLESS, ...OUTPUT_ONLY, ...Object.keys(RETIRED), ...rules];
  const all = Object.values(NAMES).flatMap((groups) => Object.values(groups).flat());
  expect(listed.filter((name) => !all.includes(name))).toEqual([]);

  const ignored = [];
  for (const [file, groups] of Object.entries(NAMES)) {
    for (const [group, names] of Object.entries(groups)) {
      for (const name of names.filter((name) => !listed.includes(name))) {
        const text = { data: dataFile(), ...packages, ...base }[file] || `&${group} /`;
        const spoilt = text.replace(new RegExp(`(&${group}[^&/]*)`), `$1 ${name}=nonsense `);
        try {
          readRunDirectory(folderWith({ data: dataFile(), ...packages, ...base, [file]: spoilt }));
          ignored.push(name);
        } catch (error) {
          expect(error.message.toLowerCase()).toContain(name.toLowerCase());
        }
      }
    }
  }
  // These are read only on a curvilinear grid, with periodic forcing, or from a pickup.
  expect(ignored).toEqual(
    words('externForcingCycle externForcingPeriod pickupStrictlyMatch horizGridFile radius_fromHorizGrid'),
  );
});

describe('a faulty binary file is named with its cause', () => {
  const depths = series(12, (n) => -10 - Math.sqrt(n));
  test.each([
    ['missing', undefined, /line 14: bathyFile: Cannot read .*depth.bin: no such file/],
    [
      'short',
      binary(depths.slice(1)),
      /depth.bin is too short: expected 48 bytes \(4 x 3 values of float32\), found 44/,
    ],
    ['over-long', binary([...depths, ...depths, ...depths]), /depth.bin is too long.*holds 3 x 12 values/],
    ['of the other precision', binary(depths, { bits: 64 }), /would fit as float64.*readBinaryPrec=64/],
    ['little-endian', binary(depths, { littleEndian: true }), /depth.bin seems to be little-endian/],
    ['little-endian and round', binary(Array(12).fill(-40), { littleEndian: true }), /little-endian/],
    ['of the wrong sign', binary(depths.map((r) => -r)), /depth.bin: .*negative below sea level.*change its sign/],
    ['all land', binary(Array(12).fill(0)), /depth.bin: The grid has no wet cell/],
    ['not a number', binary(depths.with(5, NaN)), /depth.bin holds NaN at i=1, j=1/],
  ])('%s', (_, content, message) => {
    expect(() => read({ 5: "bathyFile='depth.bin'" }, content && { 'depth.bin': content })).toThrow(message);
  });
});

test.each([32, 64])('the tails of a bell curve in float%i are not taken for the other byte order', (bits) => {
  const [bell, groups] = [series(24, (n) => Math.exp(-n * n)), { 1: `readBinaryPrec=${bits}`, 5: "uVelInitFile='u'" }];
  expect(read(groups, { u: binary(bell, { bits }) }).setup.parameters.initial.u).toBeDefined();
  expect(() => read(groups, { u: binary(series(24, Math.sin), { bits, littleEndian: true }) })).toThrow(
    /little-endian/,
  );
});

test('NaN is fine on land, and names its file in a wet cell', () => {
  const heat = (at) => {
    const files = { b: binary(series(12, (n) => -40 * n)), 'q.bin': binary(series(12).with(at, NaN)) };
    const { grid, parameters } = read({ 5: "bathyFile='b', surfQnetFile='q.bin'" }, files).setup;
    return sample(parameters.forcing.heatFlux, grid, { position: 'c', surface: true, name: 'heatFlux' });
  };
  expect(heat(0)[0]).toBe(0);
  expect(() => heat(1)).toThrow(/q.bin: heatFlux is NaN in the wet cell i=1, j=0/);
});

test('Fortran and compile-time options that cannot be honoured get a warning', () => {
  const options =
    '#ifndef CPP_OPTIONS_H\n#define NONLIN_FRSURF\n#define ALLOW_ADAMSBASHFORTH_3\n#undef OLD_ADV_BCS\n#endif';
  const guarded = '#ifdef ALLOW_AUTODIFF\n#define DISABLE_MULTIDIM_ADVECTION\n#endif';
  const files = { '../code/apply_forcing.F': '', '../code/CPP_OPTIONS.h': options, '../code/GAD_OPTIONS.h': guarded };
  expect(read({}, files).notes).toEqual([
    expect.stringMatching(/Fortran that etastar cannot run \(apply_forcing.F\)/),
    expect.stringMatching(/turns ALLOW_ADAMSBASHFORTH_3 on/),
  ]);
});

test('a path that is not a run directory says what it is', () => {
  const folder = folderWith({ data: dataFile() });
  expect(() => readRunDirectory(dirname(folder))).toThrow(/Did you mean .*input\?/);
  expect(() => readRunDirectory(join(folder, 'data'))).toThrow(/is a file/);
  expect(() => readRunDirectory(folderWith({ data: '' }))).toThrow(/data sets nothing/);
  expect(() => readRunDirectory(join(folder, 'absent'))).toThrow(InputError);
});
