import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const KERNEL_GLOBALS = `
/** Shows a value below the cell, as if it were the cell's last value. \`update\` replaces it in place. */
declare function display(value: unknown, options?: { transient?: boolean }): { update(value: unknown): void };

// Built into later versions of TypeScript, whose declaration files use them.
type NoInfer<T> = [T][T extends unknown ? 0 : never];
type ArrayIterator<T> = IterableIterator<T>;
type MapIterator<T> = IterableIterator<T>;
type SetIterator<T> = IterableIterator<T>;

// Used by the declarations of WebAssembly.
type BufferSource = ArrayBufferView | ArrayBuffer;
`;

/** ndarray-ops ships no types. Its names follow a pattern: s takes a scalar, and eq works in place. */
const NDARRAY_OPS = `
declare module 'ndarray-ops' {
  type A = import('ndarray').NdArray<any>;
  type Binary = 'add' | 'sub' | 'mul' | 'div' | 'mod' | 'band' | 'bor' | 'bxor' | 'lshift' | 'rshift' | 'rrshift'
    | 'and' | 'or' | 'eq' | 'neq' | 'lt' | 'gt' | 'leq' | 'geq' | 'max' | 'min' | 'atan2' | 'pow' | 'atan2op' | 'powop';
  type Unary = 'not' | 'bnot' | 'neg' | 'recip' | 'abs' | 'acos' | 'asin' | 'atan' | 'ceil' | 'cos' | 'exp'
    | 'floor' | 'log' | 'round' | 'sin' | 'sqrt' | 'tan';
  const ops: Record<Binary, (out: A, a: A, b: A) => A> &
    Record<\`\${Binary}s\`, (out: A, a: A, scalar: number) => A> &
    Record<\`\${Binary}eq\` | Unary | 'assign', (out: A, a: A) => A> &
    Record<\`\${Binary}seq\` | 'assigns', (out: A, scalar: number) => A> &
    Record<\`\${Unary}eq\` | 'random', (out: A) => A> &
    Record<'sum' | 'prod' | 'norm1' | 'norm2' | 'norm2squared' | 'norminf' | 'sup' | 'inf', (a: A) => number> &
    Record<'argmin' | 'argmax', (a: A) => number[]> &
    Record<'any' | 'all', (a: A) => boolean> & { equals(a: A, b: A): boolean };
  export = ops;
}
`;

/** What cells know beyond ES2022 and Node's own types. `libFolder` holds TypeScript's lib.*.d.ts. */
export function ambientDeclarations(libFolder: string): string {
  const lib = (name: string): string => readFileSync(join(libFolder, `lib.${name}.d.ts`), 'utf8');
  // TypeScript keeps WebAssembly among the browser's names, most of which Node lacks.
  const webAssembly = /^declare namespace WebAssembly \{[^]*?^\}/m.exec(lib('dom'))?.[0];
  const copyingMethods = (type: string, item: string): string => `
    toSorted(compare?: (a: ${item}, b: ${item}) => number): ${type};
    toReversed(): ${type};
    with(index: number, value: ${item}): ${type};`;
  return [
    KERNEL_GLOBALS,
    NDARRAY_OPS,
    webAssembly,
    lib('es2023.array'),
    `interface Array<T> {${copyingMethods('T[]', 'T')}}`,
    `interface ReadonlyArray<T> {${copyingMethods('T[]', 'T')}}`,
    `interface Float64Array {${copyingMethods('Float64Array', 'number')}}`,
  ].join('\n');
}
