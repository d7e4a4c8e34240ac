// `etastar sweep`
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { saveCsv } from '../diagnostics/table.js';
import { InputError, InterruptedError } from '../errors.js';
import { systemCause } from '../atomic.js';
import { conduct } from '../model/sweep/conduct.js';
import { pointsOf, type Point } from '../model/sweep/definition.js';
import { openJournal } from '../model/sweep/journal.js';
import { workerLane, workerLanes } from '../model/sweep/lane.js';
import { rankLanes, serveLane } from '../model/sweep/ranks.js';
import type { World } from '../mpi/world.js';
import { MAX_THREADS } from '../stencil/team.js';
import { count, MPI_HELP, SHARED_FLAGS, TEXT } from './flags.js';
import { start, type MpiFlags } from './ranks.js';

const HELP = `Usage: etastar sweep <study.mjs> --out <table.csv> [options]

Runs a function for every combination of some parameters, and writes a row for each. The study exports both:

  export const parameters = { wind: [0.05, 0.1], levels: [1, 4] };
  export async function member({ wind, levels }, etastar) { ...; return { speed }; }

  --out FILE            the table, as CSV
  --overwrite           replace that file if it exists
  --journal FILE        keeps the finished members; by default the table's name with .journal, until it is written
  --workers N           without --mpi; one for each core by default
${MPI_HELP}

An interrupted sweep goes on when the same command is given again.`;

interface SweepArguments extends MpiFlags {
  readonly study: string;
  readonly out: string;
  readonly overwrite?: boolean;
  readonly journal?: string;
  readonly workers?: number;
}

function parse(args: string[]): SweepArguments | undefined {
  const options = { ...SHARED_FLAGS, journal: TEXT, workers: TEXT };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (values.help) return undefined;
  if (positionals.length !== 1) throw new InputError('etastar sweep takes one study. See etastar sweep --help.');
  if (!values.out) throw new InputError('etastar sweep needs --out, the file for the table.');
  if (values.mpi && values.workers) throw new InputError('With --mpi each rank is one worker; leave out --workers.');
  if (values.journal && resolve(values.journal) === resolve(values.out))
    throw new InputError('--journal and --out must be different files.');
  const workers = count('--workers', values.workers, 1, MAX_THREADS);
  return { ...values, study: positionals[0], out: values.out, workers };
}

async function readStudy(path: string, url: string): Promise<{ text: string; points: Point[] }> {
  let [text, study]: [string, { parameters?: unknown; member?: unknown }] = ['', {}];
  try {
    [text, study] = [readFileSync(path, 'utf8'), await import(url)];
  } catch (cause) {
    throw new InputError(`Cannot load ${path}: ${systemCause(cause) ?? cause}.`, { cause });
  }
  if (study.parameters && typeof study.member === 'function') return { text, points: pointsOf(study.parameters) };
  throw new InputError(`${path} must export 'parameters' and a function 'member'. See etastar sweep --help.`);
}

async function act(args: SweepArguments, signal: AbortSignal, world?: World): Promise<number> {
  const { study, out } = args;
  const work = { module: pathToFileURL(study).href };
  if (world && world.rank > 0) return serveLane(world, workerLane(work)).then(() => 0);
  if (existsSync(out) && !args.overwrite) throw new InputError(`${out} exists. Use --overwrite, or another --out.`);
  const { text, points } = await readStudy(study, work.module);
  const journal = openJournal(args.journal ?? `${out}.journal`, text);
  const lanes = world ? [workerLane(work), ...rankLanes(world)] : workerLanes(work, args.workers);
  try {
    const table = await conduct(points, lanes, { journal, signal, progress: 'log' });
    saveCsv(table, out);
    if (args.journal === undefined) rmSync(journal.path);
    const failed = Array.from(table.array('error')).filter((error) => error !== null).length;
    console.warn(`Wrote ${points.length} rows to ${out}${failed > 0 ? `; ${failed} of them hold an error` : ''}.`);
    return 0;
  } catch (error) {
    if (!(error instanceof InterruptedError)) throw error;
    console.warn(error.message);
    return signal.reason as number;
  }
}

export function main(argv: string[]): Promise<number> {
  return start({ help: HELP, parse, act }, argv);
}
