import type { CompletionInfo, ConvertResult, Diagnostic } from 'tslab/dist/converter.js';
import { mountPackages } from './files.js';
import { createConverter, type TS } from './tslab.js';

const MODULE_NOT_FOUND = 2307;
/** The variable is sound, but its inferred type cannot be written down for later cells. */
const UNNAMEABLE_TYPE = new Set([2527, 2742, 4023, 4025, 4094, 7056]);

/** Checks the types of a cell against the declarations of the cells before it, with tslab. */
export class Checker {
  private readonly filesChanged = mountPackages();
  private converter = createConverter();
  private declarations = '';

  /** If the cell has no errors, later cells see its declarations. */
  check(code: string): Pick<ConvertResult, 'diagnostics' | 'sideOutputs'> {
    if (this.filesChanged()) this.forgetFiles();
    let result = this.converter.convert(this.declarations, code);
    if (result.diagnostics.some(({ code }) => code === MODULE_NOT_FOUND)) {
      // The module may have been written or installed since it was last looked for.
      this.forgetFiles();
      result = this.converter.convert(this.declarations, code);
    }
    if (result.diagnostics.length > 0 && result.diagnostics.every(({ code }) => UNNAMEABLE_TYPE.has(code))) {
      const retry = this.converter.convert(this.declarations, annotateAsAny(code, result.diagnostics));
      if (retry.diagnostics.length === 0) result = retry;
    }
    if (result.diagnostics.length === 0) this.declarations = result.declOutput ?? '';
    return result;
  }

  complete(code: string, position: number): CompletionInfo {
    return this.converter.complete(this.declarations, code, position);
  }

  inspect(code: string, position: number): TS.QuickInfo | undefined {
    return this.converter.inspect(this.declarations, code, position);
  }

  private forgetFiles(): void {
    this.converter.close();
    this.converter = createConverter();
  }
}

function annotateAsAny(code: string, diagnostics: Diagnostic[]): string {
  const ends = [...new Set(diagnostics.map(({ end }) => end.offset))].sort((a, b) => b - a);
  return ends.reduce((text, end) => `${text.slice(0, end)}: any${text.slice(end)}`, code);
}
