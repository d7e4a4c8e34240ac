/** Replies to the requests that run no code. */
import { VERSION } from '../../src/version.js';
import type { Compiler } from './compile/compiler.js';
import { isCompleteCode, printQuickInfo, ts } from './compile/tslab.js';
import { KERNEL_NAME } from './spec.js';
import { PROTOCOL_VERSION, type Json } from './wire.js';

// Jupyter counts positions in code points, and TypeScript in UTF-16 units.
const toUnits = (code: string, points: number): number => [...code].slice(0, points).join('').length;
const toPoints = (code: string, units: number): number => [...code.slice(0, units)].length;

export function kernelInfo(): Json {
  return {
    protocol_version: PROTOCOL_VERSION,
    implementation: KERNEL_NAME,
    implementation_version: VERSION,
    language_info: {
      name: 'typescript',
      version: ts.version,
      mimetype: 'text/typescript',
      file_extension: '.ts',
      // JupyterLab reads `mode`; the classic notebook reads the other two.
      codemirror_mode: { mode: 'typescript', name: 'javascript', typescript: true },
      pygments_lexer: 'typescript',
    },
    banner: `etastar ${VERSION}: MITgcm's pressure method in TypeScript`,
    help_links: [],
  };
}

export function complete(compiler: Compiler, code: string, cursor: number): Json {
  const { candidates, start, end } = compiler.checker.complete(code, toUnits(code, cursor));
  return { matches: candidates, cursor_start: toPoints(code, start), cursor_end: toPoints(code, end), metadata: {} };
}

export function inspect(compiler: Compiler, code: string, cursor: number): Json {
  const position = toUnits(code, cursor);
  // Help is mostly asked for just inside the brackets of a call.
  const callee = code.slice(0, position).search(/\w\([^()]*$/);
  const { checker } = compiler;
  const info = checker.inspect(code, position) ?? (callee < 0 ? undefined : checker.inspect(code, callee));
  return { found: Boolean(info), data: info ? { 'text/plain': printQuickInfo(info) } : {}, metadata: {} };
}

export function isComplete(code: string): Json {
  const { completed, indent } = isCompleteCode(code);
  return completed ? { status: 'complete' } : { status: 'incomplete', indent };
}
