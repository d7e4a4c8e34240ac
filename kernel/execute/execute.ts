import { dirname, resolve } from 'node:path';
import { kernelSpec } from '../runtime/spec.js';
import type { Json } from '../runtime/wire.js';
import { compareOutputs } from './check.js';
import { KernelClient } from './client.js';
import { hasTag, readNotebook, type Cell, type Notebook, type Output } from './notebook.js';
import { OutputCollector } from './outputs.js';

export interface ExecuteOptions {
  /** Values for the cell tagged `parameters`. A string is read as it would be on the command line. */
  parameters?: Record<string, unknown>;
  /** Whether figures get a PNG, as they do by default. It is most of the time that a figure takes. */
  pictures?: boolean;
  /** Interrupts the running cell and skips the rest. */
  signal?: AbortSignal;
  /** Called before each code cell, with its place among all cells, counted from 1. */
  onCell?: (cell: number, cells: number) => void;
}

export interface Execution {
  /** The notebook with its new outputs. Cells after a failure have none. */
  notebook: Notebook;
  failure?: { cell: number; name: string; message: string; traceback: string[] };
  /** The new outputs that differ from those in the file, a line for each. */
  differences: string[];
}

type ErrorOutput = Extract<Output, { output_type: 'error' }>;

/** A kernel that has not stopped this long after an interrupt is killed. */
const INTERRUPT_MS = 5000;

const errorOutput = (ename: string, evalue: string): ErrorOutput => ({
  output_type: 'error',
  ename,
  evalue,
  traceback: [`${ename}: ${evalue}`],
});

/** Fills in the cell's outputs, and returns the error that should end the run. */
async function runCell(kernel: KernelClient, collector: OutputCollector, cell: Cell): Promise<ErrorOutput | undefined> {
  try {
    const request = { code: cell.source, silent: false, store_history: true, allow_stdin: false, stop_on_error: false };
    const { content } = await kernel.request('execute_request', request);
    cell.execution_count = content.execution_count as number;
    cell.outputs = collector.take();
    // The tag is Jupyter's way for a lesson to show an error on purpose.
    return hasTag(cell, 'raises-exception') ? undefined : cell.outputs.find((output) => output.output_type === 'error');
  } catch (error) {
    const death = errorOutput('KernelDied', (error as Error).message);
    cell.outputs = [...collector.take(), death];
    return death;
  }
}

async function runCells(kernel: KernelClient, cells: Cell[], options: ExecuteOptions): Promise<Execution['failure']> {
  const collector = new OutputCollector();
  kernel.onMessage = (message) => collector.add(message);
  for (const [index, cell] of cells.entries()) {
    if (cell.cell_type !== 'code' || cell.source.trim() === '') continue;
    options.onCell?.(index + 1, cells.length);
    const error = options.signal?.aborted
      ? errorOutput('InterruptedError', 'The run was interrupted.')
      : await runCell(kernel, collector, cell);
    if (error) return { cell: index + 1, name: error.ename, message: error.evalue, traceback: error.traceback };
  }
  return undefined;
}

/** Runs a notebook from top to bottom in a new kernel, in the notebook's folder. The file is not changed. */
export async function executeNotebook(path: string, options: ExecuteOptions = {}): Promise<Execution> {
  const { parameters = {}, pictures = true, signal } = options;
  const notebook = await readNotebook(path);
  const written =
    (notebook.metadata.kernelspec as Json | undefined)?.language ??
    (notebook.metadata.language_info as Json | undefined)?.name;
  if (typeof written === 'string' && !/^(type|java)script$/i.test(written)) {
    throw new Error(`${path} is a ${written} notebook, and etastar runs TypeScript.`);
  }
  // Imported late, since it loads the compiler.
  if (Object.keys(parameters).length > 0) (await import('./parameters.js')).injectParameters(notebook, parameters);
  const saved = notebook.cells.map(({ outputs }) => outputs ?? []);
  for (const cell of notebook.cells.filter(({ cell_type }) => cell_type === 'code')) {
    Object.assign(cell, { outputs: [], execution_count: null });
    // The timestamps of an earlier run under Jupyter.
    delete cell.metadata.execution;
  }

  const kernel = await KernelClient.start(dirname(resolve(path)), { ETASTAR_PICTURES: pictures ? '1' : '0' });
  const interrupt = (): void => {
    kernel.interrupt();
    setTimeout(() => kernel.kill(), INTERRUPT_MS).unref();
  };
  signal?.addEventListener('abort', interrupt);
  try {
    const { name, display_name, language } = kernelSpec();
    const { language_info } = (await kernel.request('kernel_info_request')).content;
    Object.assign(notebook.metadata, { kernelspec: { name, display_name, language }, language_info });
    const failure = await runCells(kernel, notebook.cells, options);
    const differences = notebook.cells
      .slice(0, failure && failure.cell - 1)
      .flatMap((cell, index) =>
        compareOutputs(saved[index], cell.outputs ?? []).map((line) => `cell ${index + 1}, ${line}`),
      );
    return { notebook, failure, differences };
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await kernel.stop();
  }
}
