// docs/parameters.md is made from the parameter table. After changing the table, run: npx vitest run tests/docs/parameters -u
import { expect, test } from 'vitest';
import { parameterRows } from '../../src/dynamics/parameters/resolve.js';
import { PASSIVE_TRACER } from '../../src/dynamics/parameters/table.js';

const INTRODUCTION = `# Parameters

The options of \`new Model({ grid, dt, ... })\`. A dotted name is a group: \`viscosity.horizontal\` is written
\`viscosity: { horizontal: 400 }\`. \`model.parameters\` holds them all, with the defaults filled in. A
[run directory](run-directories.md) takes MITgcm's names, and MITgcm's defaults where they differ.

- A **profile** is one number, or one for each level.
- A **field** is a number, an array (x fastest, then y, then level), a profile, a field, or a function of (x, y, z).
- A **forcing** is a field without levels, or \`{ records, interval }\`: fields that repeat, record n holding at
  (n + 1/2) \`interval\` seconds, with linear interpolation in between.
- The unit **r** is m in the ocean and Pa in the atmosphere.

This page is generated from the table that checks the options.
`;

const code = (value) =>
  `\`${typeof value === 'string' ? `'${value}'` : typeof value === 'number' ? Number(value.toPrecision(6)) : value}\``;

function values({ kind, range, choices }) {
  if (kind === 'choice')
    return Object.entries(choices)
      .map(([name, number]) => code(name) + (typeof number === 'number' ? ` (${number})` : ''))
      .join(', ');
  if (kind === 'number') return range.text.replace('a finite number', 'any');
  return kind === 'flag'
    ? 'true or false'
    : kind === 'profile'
      ? `profile, ${range.text.replace('a finite number', 'any')}`
      : kind;
}

function row([path, parameter]) {
  const { mitgcm, unit, meaning, default: usual, mitgcmDefault } = parameter;
  const defaults = [
    usual !== undefined && code(usual),
    mitgcmDefault !== undefined && `MITgcm: ${code(mitgcmDefault)}`,
  ];
  return `| ${[`\`${path}\``, mitgcm, unit, values(parameter), defaults.filter(Boolean).join('; '), meaning].join(' | ')} |`;
}

function page() {
  const groups = new Map();
  for (const entry of [...parameterRows(), ...parameterRows(PASSIVE_TRACER, 'tracers.<name>.')]) {
    const group = entry[0].includes('.') ? entry[0].split('.')[0] : 'General';
    groups.set(group, [...(groups.get(group) ?? []), row(entry)]);
  }
  const head = '| name | MITgcm | unit | values | default | meaning |\n| --- | --- | --- | --- | --- | --- |';
  return [INTRODUCTION, ...Array.from(groups, ([group, rows]) => `## ${group}\n\n${head}\n${rows.join('\n')}\n`)].join(
    '\n',
  );
}

test('the page of parameters says what the table says', async () => {
  await expect(page()).toMatchFileSnapshot('../../docs/parameters.md');
});
