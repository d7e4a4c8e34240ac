import type { Value } from './settings.js';

/** Values by name. An undefined one is left out. */
export type Entries = Record<string, Value | ArrayLike<number> | undefined>;

/** MITgcm cuts lines at 200 characters. */
const VALUES_PER_LINE = 4;

/** A number keeps every bit. */
export function spell(value: Value): string {
  if (typeof value === 'boolean') return value ? '.TRUE.' : '.FALSE.';
  if (typeof value === 'string') return `'${value.replaceAll("'", "''")}'`;
  return Object.is(value, -0) ? '-0' : String(value).toUpperCase();
}

function spellList(values: ArrayLike<number>): string {
  const runs: string[] = [];
  for (let start = 0, end = 0; start < values.length; start = end) {
    while (end < values.length && Object.is(values[end], values[start])) end++;
    runs.push((end - start > 1 ? `${end - start}*` : '') + spell(values[start]));
  }
  return runs.map((run, n) => (n === 0 ? '' : n % VALUES_PER_LINE ? ', ' : ',\n   ') + run).join('');
}

export function formatNamelists(groups: Readonly<Record<string, Entries>>): string {
  const blocks = Object.entries(groups).map(([group, entries]) => {
    const lines = Object.entries(entries).flatMap(([name, value]) =>
      value === undefined ? [] : [` ${name}=${typeof value === 'object' ? spellList(value) : spell(value)},\n`],
    );
    return ` &${group}\n${lines.join('')} &\n`;
  });
  return blocks.join('\n');
}
