// Structured WebAssembly by hand, for loops over index lists, which no stencil can express.
import type { Machine } from '../stencil/machine.js';
import { assemble, Code, I32, type Access, type Opcode, type ValueType } from '../stencil/wasm.js';

/** Code that leaves one value on the stack. A number is a 32-bit integer. */
export type Value = number | ((code: Code) => unknown);
export type Local = ((code: Code) => unknown) & { readonly index: number };

function push(code: Code, ...values: Value[]): Code {
  for (const value of values) {
    if (typeof value === 'number') code.i32(value);
    else value(code);
  }
  return code;
}

function localAt(index: number): Local {
  return Object.assign((code: Code) => code.get(index), { index });
}

export function op(opcode: Opcode, ...operands: Value[]): Value {
  return (code) => push(code, ...operands).op(opcode);
}

/** Joins the values from left to right. */
export function fold(opcode: Opcode, values: readonly Value[]): Value {
  return values.reduce((a, b) => op(opcode, a, b));
}

export function load(kind: Access, address: Value, offset = 0): Value {
  return (code) => push(code, address).access(kind, offset);
}

export const real =
  (value: number): Value =>
  (code) =>
    code.f64(value);
export const splat = (value: Value): Value => op('f64x2.splat', value);
export const plus = (...terms: Value[]): Value => fold('i32.add', terms);
export const times = (a: Value, b: Value): Value => op('i32.mul', a, b);
export const below = (a: Value, b: Value): Value => op('i32.lt_u', a, b);
export const word = (address: Value, index = 0): Value => load('i32.load', address, 4 * index);
export const laneSum = (vector: Local): Value => op('f64.add', op('f64x2.lane0', vector), op('f64x2.lane1', vector));

/** The numbers at two addresses, as one vector. */
export function loadPair(first: Value, second: Value): Value {
  return (code) => push(code, second, load('v128.load64_zero', first)).access('v128.load64_lane', 0, 1);
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, n) => n);
}

/** A function of integers, without a result. */
export class Routine {
  readonly code: Code;

  constructor(parameters: number, write: (routine: Routine, ...parameters: Local[]) => void) {
    this.code = new Code(range(parameters).map(() => I32));
    write(this, ...range(parameters).map(localAt));
  }

  let(type: ValueType, value: Value): Local {
    const local = localAt(this.code.local(type));
    this.set(local, value);
    return local;
  }

  set(local: Local, value: Value): void {
    push(this.code, value).set(local.index);
  }

  advance(local: Local, step: Value): void {
    this.set(local, plus(local, step));
  }

  store(kind: Access, address: Value, value: Value, offset = 0, lane?: number): void {
    push(this.code, address, value).access(kind, offset, lane);
  }

  /** Calls the routine with this place among those that are compiled together. */
  call(index: number, ...parameters: Value[]): void {
    push(this.code, ...parameters).call(index);
  }

  if(condition: Value, body: () => void): void {
    push(this.code, condition).when(body);
  }

  while(condition: Value, body: () => void): void {
    this.if(condition, () => this.code.doWhile(() => (body(), push(this.code, condition))));
  }

  /** Counts upward from `from`, while below `to`. */
  for(from: Value, to: Value, step: Value, body: (counter: Local) => void): void {
    const [counter, end] = [this.let(I32, from), this.let(I32, to)];
    this.while(below(counter, end), () => {
      body(counter);
      this.advance(counter, step);
    });
  }
}

export type Compiled<Name extends string> = Record<Name, (...parameters: number[]) => void> & {
  readonly module: WebAssembly.Module;
};

/** With a routine named `run`, the result is a job for a team. */
export function compile<Name extends string>(machine: Machine, routines: Record<Name, Routine>): Compiled<Name> {
  const module = assemble(
    Object.values<Routine>(routines).map(({ code }) => code),
    Object.fromEntries(Object.keys(routines).map((name, index) => [name, index])),
  );
  const { exports } = new WebAssembly.Instance(module, { env: { memory: machine.memory } });
  return { ...exports, module } as Compiled<Name>;
}

/** A new block of addresses or counts. Its `byteOffset` is its own address. */
export function reserveWords(machine: Machine, length: number): Uint32Array {
  const address = machine.reserve(4 * length);
  return new Uint32Array(machine.commit(), address, length);
}

export function reserveNumbers(machine: Machine, length: number): Float64Array {
  return machine.view(machine.reserve(8 * length), length);
}

/** The array, or a longer copy if it has fewer than `length` places. */
export function withRoom<T extends Uint32Array | Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => T)(2 * length);
  longer.set(array);
  return longer;
}
