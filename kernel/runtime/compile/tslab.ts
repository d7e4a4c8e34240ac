/** The parts of tslab that the kernel builds on, with the TypeScript that tslab checks cells with. */
import { createRequire } from 'node:module';
import type TypeScript from '@tslab/typescript-for-tslab';
import type * as Converter from 'tslab/dist/converter.js';
import type * as Inspect from 'tslab/dist/inspect.js';

// Required, not imported: an import would first scan the whole compiler for the names it exports.
const require = createRequire(createRequire(import.meta.url).resolve('tslab/package.json'));

export const ts: typeof TypeScript = require('@tslab/typescript-for-tslab');
export const { createConverter, isCompleteCode }: typeof Converter = require('./dist/converter.js');
export const { printQuickInfo }: typeof Inspect = require('./dist/inspect.js');
export type { TypeScript as TS };
