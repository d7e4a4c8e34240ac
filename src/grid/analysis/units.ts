/** Units as products of powers of symbols, read from and written as text such as 'kg/(m² s)'. */
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const FACTOR = /^([^\d⁻⁰¹²³⁴-⁹^()-]+)(?:\^?(-?\d+(?:\.\d+)?))?$/;

type Powers = Map<string, number>;

function parse(unit: string): Powers {
  const plain = unit.replace(/⁻/g, '-').replace(/[⁰¹²³⁴-⁹]/g, (digit) => String(SUPERSCRIPTS.indexOf(digit)));
  const powers: Powers = new Map();
  for (const [n, part] of plain.split('/').entries()) {
    const factors = part.trim().replace(/^\((.*)\)$/, '$1');
    for (const factor of factors.split(/[\s·*]+/).filter((text) => text !== '' && text !== '1')) {
      const match = FACTOR.exec(factor);
      if (!match) return new Map([[`(${unit})`, 1]]);
      powers.set(match[1], (powers.get(match[1]) ?? 0) + (n > 0 ? -1 : 1) * Number(match[2] ?? 1));
    }
  }
  return powers;
}

function format(powers: Powers): string {
  const exponent = (power: number): string =>
    !Number.isInteger(power) ? `^${power}` : String(power).replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  const side = (sign: number): string[] =>
    [...powers]
      .filter(([, power]) => power * sign > 0)
      .map(([symbol, power]) => symbol + (power === sign ? '' : exponent(power * sign)));
  const [above, below] = [side(1).join(' '), side(-1)];
  if (below.length === 0) return above;
  return `${above || '1'}/${below.length > 1 ? `(${below.join(' ')})` : below[0]}`;
}

/** The unit of a times b to a power. */
export function unitProduct(a: string, b: string, power = 1): string {
  if (b === '') return a;
  const powers = parse(a);
  for (const [symbol, n] of parse(b)) powers.set(symbol, (powers.get(symbol) ?? 0) + n * power);
  return format(powers);
}

/** The unit of a sum. It is unknown, and left blank, if the terms disagree. */
export function unitOfSum(a: string, b: string): string {
  return a === '' ? b : b === '' || unitProduct(a, b, -1) === '' ? a : '';
}
