// A function reaches a worker as its source text, so whatever it takes from outside must travel with it.
import { describeValue } from '../../checks.js';
import { InputError } from '../../errors.js';

type Names = Readonly<Record<string, unknown>>;

export type Packed =
  | { readonly value: unknown }
  /** An export of etastar, or '*' for all of them. */
  | { readonly exported: string }
  | { readonly source: string }
  | { readonly list: readonly Packed[] }
  | { readonly record: Readonly<Record<string, Packed>> };

export interface Parcel {
  readonly member: Packed;
  readonly using: Readonly<Record<string, Packed>>;
}

const MAX_DEPTH = 32;
const IDENTIFIERS = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;
/** Other lower-case globals, like `performance` or `escape`, could as well be variables of the user's. */
const SURE_GLOBALS =
  /^([A-Z].*|undefined|globalThis|console|process|is(NaN|Finite)|parse(Int|Float)|structuredClone|(set|clear)(Timeout|Interval|Immediate))$/;

function mapValues<A, B>(record: Readonly<Record<string, A>>, f: (value: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, f(value, name)]));
}

function outsideError(names: readonly string[]): InputError {
  const list = names.join(', ');
  return new InputError(
    `The member uses ${list} from outside, which a worker cannot see. Add the option { using: { ${list} } } to sweep.`,
  );
}

function sourceOf(f: object, what: string): string {
  // A notebook numbers the interrupt checks in its loops anew whenever a cell is run.
  const source = Function.prototype.toString.call(f).replace(/__cell\.stop\(\d+\)/g, '__cell.stop()');
  if (/\{\s*\[native code\]\s*\}$/.test(source)) {
    throw new InputError(`${what} is a bound or built-in function, which cannot be sent to a worker. Write it out.`);
  }
  for (const expression of [`(${source})`, `Object.values({ ${source} })[0]`]) {
    try {
      new Function(expression);
      return expression;
    } catch {
      // A method is not an expression by itself.
    }
  }
  throw new InputError(`${what} cannot be sent to a worker: its text is not a function by itself.`);
}

export function pack(member: unknown, using: Names, library: Names): Parcel {
  const exports = new Map<unknown, string>(Object.entries(library).map(([name, value]) => [value, name]));
  exports.set(library, '*');
  const missing = new Set<string>();
  const packed = (value: unknown, what: string, depth = 0): Packed => {
    if (exports.has(value)) return { exported: exports.get(value)! };
    if (typeof value === 'function') {
      const source = sourceOf(value, what);
      // In a notebook, every top-level name has been rewritten like this.
      for (const [, name] of source.matchAll(/__scope\.([\p{ID_Continue}$]+)/gu))
        if (!Object.hasOwn(using, name)) missing.add(name);
      return { source };
    }
    const isData = ['number', 'string', 'boolean', 'undefined'].includes(typeof value) || value === null;
    if (isData || ArrayBuffer.isView(value)) return { value };
    if (depth > MAX_DEPTH) throw new InputError(`${what.slice(0, 40)}... contains itself, or is nested too deeply.`);
    if (Array.isArray(value)) return { list: Array.from(value, (item, n) => packed(item, `${what}[${n}]`, depth + 1)) };
    if (typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
      return { record: mapValues(value as Names, (item, name) => packed(item, `${what}.${name}`, depth + 1)) };
    }
    const kind = typeof value === 'object' ? `a ${value.constructor?.name}` : describeValue(value);
    throw new InputError(
      `${what} is ${kind}, which cannot be sent to a worker. Build it inside the member, or pass plain values.`,
    );
  };
  const parcel = {
    member: packed(member, 'The member'),
    using: mapValues(using, (value, name) => packed(value, `using.${name}`)),
  };
  if (missing.size > 0) throw outsideError([...missing]);
  return parcel;
}

/**
 * A fresh copy of the member and of all that it uses, so that no member sees what another left behind. `onOutside`
 * hears of any other outer name that it touches, even if the member catches the error.
 */
export function unpack(parcel: Parcel, library: Names, onOutside: (error: InputError) => void): unknown {
  const scope: Record<string, unknown> = {};
  const compiled = {
    __scope: scope,
    __interrupts: [0],
    __cell: { wait: (value: unknown) => value, import: (specifier: string) => import(specifier) },
    __name: (f: unknown) => f,
  };
  const compile = (source: string): unknown => {
    const names = [...new Set(source.match(IDENTIFIERS))];
    const isGiven = (name: string): boolean => Object.hasOwn(parcel.using, name);
    const globals = names.filter((name) => SURE_GLOBALS.test(name) && name in globalThis && !isGiven(name));
    const outside = Object.assign(Object.create(null), compiled);
    for (const name of names.filter((candidate) => !(candidate in outside))) {
      const refuse = (): never => {
        const error = outsideError([name]);
        onOutside(error);
        throw error;
      };
      const set = (value: unknown): void => void (scope[name] = value);
      Object.defineProperty(
        outside,
        name,
        isGiven(name) ? { get: () => scope[name], set } : { get: refuse, set: refuse },
      );
    }
    // Globals become arguments, because a look-up through `with` is slow.
    const body = `with (this) return function (${globals.join(', ')}) { 'use strict'; return ${source}; }`;
    return new Function(body).call(outside)(...globals.map((name) => Reflect.get(globalThis, name)));
  };
  const unpacked = (packed: Packed): unknown => {
    if ('exported' in packed) return packed.exported === '*' ? library : library[packed.exported];
    if ('source' in packed) return compile(packed.source);
    if ('list' in packed) return packed.list.map(unpacked);
    return 'record' in packed ? mapValues(packed.record, unpacked) : structuredClone(packed.value);
  };
  for (const [name, packed] of Object.entries(parcel.using)) scope[name] = unpacked(packed);
  return unpacked(parcel.member);
}
