import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { decodeText } from '../../../src/io/mitgcm/files.js';
import { formatNamelists } from '../../../src/io/mitgcm/namelist/format.js';
import { Settings } from '../../../src/io/mitgcm/namelist/settings.js';

const GROUPS = { ONE: ['viscAh', 'delR', 'rigidLid'], TWO: ['bathyFile'] };

function values(content, notes = []) {
  const file = new Settings('data', decodeText(Buffer.from(content)), GROUPS, notes);
  return [file.number('viscAh'), file.numbers('delR'), file.flag('rigidLid'), file.text('bathyFile')];
}

const PLAIN = " &ONE\n viscAh=1.E-4,\n delR=5., 5., 7.,\n rigidLid=.TRUE.,\n &\n &TWO\n bathyFile='a/b#!&.bin',\n &\n";
const edited = (from, to) => PLAIN.replaceAll(from, () => to);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a namelist gives the same values', () => {
  test.each(
    Object.entries({
      'as MITgcm writes it': PLAIN,
      'closed by /': edited(' &\n', ' /\n'),
      'closed by &END': edited(' &\n', ' &END\n'),
      'closed right after a value': edited(',\n &\n', '/\n'),
      'with $ for &': edited(' &\n', ' $end\n').replaceAll(' &', ' $'),
      'in lower case': edited('bathyFile', 'BATHYFILE').replace(/ONE|viscAh|TRUE/g, (word) => word.toLowerCase()),
      'with CRLF': edited('\n', '\r\n'),
      'with CR': edited('\n', '\r'),
      'with tabs': edited(' ', '\t').replaceAll('=', '\t=\t'),
      'on one line': edited('\n', ' '),
      'with a byte-order mark': `\ufeff${PLAIN.trim()}`,
      'in UTF-16': utf16(`\ufeff${PLAIN}`),
      'in big-endian UTF-16': utf16(`\ufeff${PLAIN}`).swap16(),
      'in UTF-16 without a mark': utf16(PLAIN),
      'with Latin-1 in a comment': Buffer.from(`# 20 °C\x85 viscAh=3\n${PLAIN}`, 'latin1'),
      'with comments': edited(',\n', ", ! it's viscAh=3 /\n# delR=1, &\n"),
      'with text between groups': edited(' &TWO', "R&D's files / $Id: x $\n &TWO"),
      'without commas': edited(',', ''),
      'with a D exponent': edited('1.E-4', '1.D-4'),
      'with a bare exponent': edited('1.E-4', '+.1-3'),
      'with T': edited('.TRUE.', 'T'),
      'with double quotes': edited("'", '"'),
      'with a repeat count': edited('5., 5.,', '2*5.,'),
      'with subscripts': edited('delR=5., 5., 7.,', 'delR(3)=7., delR ( 1 : 2 ) = 2*5.'),
      'with a stride': edited('delR=5., 5., 7.,', 'delR(1:3:2)=5., 7., delR(2)=5.'),
      'with empty values': edited('7.,', '1., delR=,,7.,, viscAh=, delR=2*, 7.'),
      'with a repeated name': edited('&ONE', '&ONE viscAh=9., rigidLid=F, delR=3*1.'),
    }),
  )('%s', (_, content) => {
    expect(values(content)).toEqual([1e-4, [5, 5, 7], true, 'a/b#!&.bin']);
  });
});

describe('a faulty namelist is refused with its line and the cause', () => {
  test.each([
    ['viscAh', 'viscAH2', /data, line 2: viscAH2 .* Did you mean viscAh\?/],
    ['1.E-4', '1,5', /line 2: viscAh .*decimal comma/],
    ['5., 5., 7.', '5,5, 7,5', /line 3: delR .*decimal comma/],
    ['1.E-4', '1.E-4x', /line 2: viscAh needs a finite number/],
    ['1.E-4', 'NaN', /needs a finite number/],
    ['1.E-4', '1/3', /line 2: the \/ in the value of viscAh/],
    ['rigidLid=', 'rigidLid ', /line 4: delR needs a finite number; found 'rigidLid'/],
    ['.TRUE.', 'tralse', /line 4: rigidLid needs .TRUE. or .FALSE./],
    ['5., 5.', '99999999999*5.', /line 3: the repeat count 99999999999 in delR .* limit of 1000000/],
    ['delR=', 'delR(99999999999)=', /limit of 1000000/],
    ['delR=', 'delR(1:2)=', /more values than places/],
    ['delR=', 'delR(0)=', /cannot take the subscript/],
    [".bin'", '.bin', /line 7: a quote .* has no partner/],
    ['rigidLid=.TRUE.', "bathyFile='x'", /line 4: bathyFile belongs in &TWO/],
    ['&TWO', '&TOW', /line 6: there is no group &TOW. Did you mean &TWO/],
    [".bin',\n &\n", ".bin',\n", /line 6: the group &TWO is never closed/],
  ])('%s as %s', (from, to, message) => {
    expect(() => values(edited(from, to))).toThrow(message);
  });
});

test('a setting that MITgcm would skip is skipped with a note', () => {
  const notes = [];
  expect(values(`${PLAIN} viscAh=3.,\n &ONE viscAh=4. /`, notes)[0]).toBe(1e-4);
  expect(notes).toEqual([expect.stringMatching(/line 9: viscAh stands outside/), expect.stringMatching(/second &ONE/)]);
});

test('whatever is written is read back bit for bit', () => {
  const real = fc.double({ noNaN: true, noDefaultInfinity: true });
  const list = fc.array(fc.oneof(real, fc.constantFrom(0, 1, 1)), { maxLength: 30 });
  const property = fc.property(real, list, fc.boolean(), fc.string(), (viscAh, delR, rigidLid, name) => {
    const text = formatNamelists({ ONE: { viscAh, delR, rigidLid }, TWO: { bathyFile: name } });
    expect(values(text)).toEqual([viscAh, delR, rigidLid, name.trim() || undefined]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('random spacing, separators and repeat counts never change a list', () => {
  const separator = fc.constantFrom(',', ' ', ' , ', '\n', ',\r\n\t', ' ! 3, 4\n', ',\n# 5,\n');
  const runs = fc.array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer(), separator), { minLength: 1 });
  const property = fc.property(runs, (list) => {
    const text = list.map(([count, value, gap]) => `${count > 1 ? `${count}*` : ''}${value}.D-1${gap}`).join('');
    expect(values(`&one delr=${text}/`)[1]).toEqual(list.flatMap(([count, value]) => Array(count).fill(value / 10)));
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('a damaged namelist gives finite values or an InputError', () => {
  const scrap = fc.oneof(fc.constantFrom(...'&/=,*()\':"!#\n$.-e9', '', 'delR', '&END'), fc.string({ unit: 'binary' }));
  const edits = fc.array(fc.tuple(fc.nat(PLAIN.length), fc.nat(4), scrap), { minLength: 1, maxLength: 4 });
  const outcomes = new Set();
  const property = fc.property(edits, (list) => {
    const text = list.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), PLAIN);
    let result;
    try {
      result = values(text);
    } catch (error) {
      outcomes.add('refused');
      return error instanceof InputError && /^data, line \d+/.test(error.message);
    }
    outcomes.add('read');
    return [result[0], ...result[1]].every((value) => value === undefined || Number.isFinite(value));
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
  expect(outcomes.size).toBe(2);
});

test.each(['9', ' ', "'", 'a', '(', ',', '1*', 'delR('])('a megabyte of "%s" is refused', (unit) => {
  expect(() => values(`&ONE delR=${unit.repeat(1e6 / unit.length)}`)).toThrow(InputError);
});
