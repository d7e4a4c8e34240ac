// As much of the WebAssembly binary format (core specification 2.0, chapter 5) as kernels need.

export const I32 = 0x7f;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof F64 | typeof V128;

const SIMD = 0xfd;

/** Instructions without immediates. */
const OPCODES = {
  select: [0x1b],
  'i32.eq': [0x46],
  'i32.lt_s': [0x48],
  'i32.lt_u': [0x49],
  'i32.ne': [0x47],
  'i32.add': [0x6a],
  'i32.sub': [0x6b],
  'i32.mul': [0x6c],
  'f64.gt': [0x64],
  'f64.add': [0xa0],
  'f64.mul': [0xa2],
  'f64.div': [0xa3],
  'f64.max': [0xa5],
  'f64x2.splat': [SIMD, 0x14],
  /** A shuffle: the second lane of one vector, then the first lane of the next. */
  'f64x2.straddle': [SIMD, 0x0d, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23],
  'f64x2.lane0': [SIMD, 0x21, 0],
  'f64x2.lane1': [SIMD, 0x21, 1],
  'f64x2.ne': [SIMD, 0x48],
  'f64x2.gt': [SIMD, 0x4a],
  'v128.and': [SIMD, 0x4e],
  'v128.bitselect': [SIMD, 0x52],
  'f64x2.abs': [SIMD, 0xec, 1],
  'f64x2.sqrt': [SIMD, 0xef, 1],
  'f64x2.add': [SIMD, 0xf0, 1],
  'f64x2.sub': [SIMD, 0xf1, 1],
  'f64x2.mul': [SIMD, 0xf2, 1],
  'f64x2.div': [SIMD, 0xf3, 1],
  'f64x2.max': [SIMD, 0xf5, 1],
  'f64x2.pmin': [SIMD, 0xf6, 1],
  'f64x2.pmax': [SIMD, 0xf7, 1],
} as const;

/** Instructions that take an address from the stack and add a fixed offset to it. */
const ACCESSES = {
  'i32.load': [0x28],
  'f64.load': [0x2b],
  'f64.store': [0x39],
  'v128.load': [SIMD, 0x00],
  'v128.load64_splat': [SIMD, 0x0a],
  'v128.store': [SIMD, 0x0b],
  'v128.load64_lane': [SIMD, 0x57],
  'v128.store64_lane': [SIMD, 0x5b],
  'v128.load64_zero': [SIMD, 0x5d],
} as const;

export type Opcode = keyof typeof OPCODES;
export type Access = keyof typeof ACCESSES;

function pushUnsigned(bytes: number[], value: number): number[] {
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function vector(items: readonly (readonly number[])[]): number[] {
  return pushUnsigned([], items.length).concat(...items);
}

function sized(bytes: readonly number[]): number[] {
  return pushUnsigned([], bytes.length).concat(bytes);
}

function name(text: string): number[] {
  return sized([...Buffer.from(text)]);
}

/** The body of a function without results. Its parameters are its first locals. */
export class Code {
  private readonly bytes: number[] = [];
  private readonly locals: ValueType[] = [];

  constructor(readonly parameters: readonly ValueType[]) {}

  local(type: ValueType): number {
    return this.parameters.length + this.locals.push(type) - 1;
  }

  op(...opcodes: Opcode[]): this {
    for (const opcode of opcodes) this.bytes.push(...OPCODES[opcode]);
    return this;
  }

  /** Only the accesses to one lane take `lane`. */
  access(kind: Access, offset: number, lane?: number): this {
    this.bytes.push(...ACCESSES[kind], 0);
    pushUnsigned(this.bytes, offset);
    if (lane !== undefined) this.bytes.push(lane);
    return this;
  }

  get(local: number): this {
    return this.indexed(0x20, local);
  }

  set(local: number): this {
    return this.indexed(0x21, local);
  }

  call(index: number): this {
    return this.indexed(0x10, index);
  }

  i32(value: number): this {
    this.bytes.push(0x41);
    for (value |= 0; value < -0x40 || value >= 0x40; value >>= 7) this.bytes.push((value & 0x7f) | 0x80);
    this.bytes.push(value & 0x7f);
    return this;
  }

  f64(value: number): this {
    this.bytes.push(0x44, ...new Uint8Array(Float64Array.of(value).buffer));
    return this;
  }

  increment(local: number, step: number): this {
    return this.get(local).i32(step).op('i32.add').set(local);
  }

  /** Repeats `body` for as long as it leaves something other than 0 on the stack. */
  doWhile(body: () => void): this {
    this.bytes.push(0x03, 0x40);
    body();
    this.bytes.push(0x0d, 0, 0x0b);
    return this;
  }

  /** Runs `body` if the top of the stack is not 0. */
  when(body: () => void): this {
    this.bytes.push(0x04, 0x40);
    body();
    this.bytes.push(0x0b);
    return this;
  }

  encode(): number[] {
    return sized(vector(this.locals.map((type) => [1, type])).concat(this.bytes, 0x0b));
  }

  private indexed(opcode: number, index: number): this {
    this.bytes.push(opcode);
    pushUnsigned(this.bytes, index);
    return this;
  }
}

/** A module that imports a shared memory as env.memory, and exports functions under the names given with their indices. */
export function assemble(functions: readonly Code[], exports: Readonly<Record<string, number>>): WebAssembly.Module {
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(vector(items)));
  const sharedMemory = pushUnsigned([0x02, 0x03, 1], 65536);
  const bytes = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
    section(
      1,
      functions.map(({ parameters }) => [0x60, ...sized(parameters), 0]),
    ),
    section(2, [[...name('env'), ...name('memory'), ...sharedMemory]]),
    section(
      3,
      functions.map((_, index) => pushUnsigned([], index)),
    ),
    section(
      7,
      Object.entries(exports).map(([text, index]) => pushUnsigned([...name(text), 0x00], index)),
    ),
    section(
      10,
      functions.map((code) => code.encode()),
    ),
  );
  return new WebAssembly.Module(Uint8Array.from(bytes));
}
