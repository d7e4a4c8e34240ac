import { checkNames, checkNumber, describeValue, wholeNumber } from '../../checks.js';
import type { Table } from '../../diagnostics/table.js';
import { InputError } from '../../errors.js';
import { MAX_THREADS } from '../../stencil/team.js';
import { conduct } from './conduct.js';
import { pointsOf, type Scalar } from './definition.js';
import { openJournal } from './journal.js';
import { workerLanes } from './lane.js';
import { pack } from './parcel.js';

export interface SweepOptions {
  /** The outer names that the member uses: plain values, functions, and exports of etastar. */
  readonly using?: Readonly<Record<string, unknown>>;
  /** A file that keeps each finished member, so that the same call goes on where it was interrupted. */
  readonly journal?: string;
  /** One for each core by default. The table is the same for any number. */
  readonly workers?: number;
  readonly progress?: boolean;
  readonly signal?: AbortSignal;
}

/** Runs in a worker. Returns the cells of its row by name, or a single value. */
type Member<P> = (point: P, etastar: typeof import('../../index.js')) => unknown;

/**
 * Calls `member` for every combination of the parameters' values, or for each of a list of points, on all cores.
 * The table has a row for each: its parameters, what it returned, and its `error` if it failed.
 */
export function sweep<P extends Readonly<Record<string, Scalar>>>(
  points: readonly P[],
  member: Member<P>,
  options?: SweepOptions,
): Promise<Table>;
export function sweep<L extends Readonly<Record<string, ArrayLike<Scalar>>>>(
  parameters: L,
  member: Member<{ readonly [Name in keyof L]: L[Name][number] }>,
  options?: SweepOptions,
): Promise<Table>;
export async function sweep(parameters: unknown, member: unknown, options: SweepOptions = {}): Promise<Table> {
  checkNames('sweep', options, ['using', 'journal', 'workers', 'progress', 'signal']);
  const { using = {}, workers, progress, signal } = options;
  checkNames('using', using, Object.keys(using ?? {}));
  if (workers !== undefined) checkNumber('workers', workers, wholeNumber(1, MAX_THREADS));
  const points = pointsOf(parameters);
  if (typeof member !== 'function') {
    throw new InputError(`sweep needs a function of the parameters; found ${describeValue(member)}.`);
  }
  const parcel = pack(member, using, await import('../../index.js'));
  const journal = options.journal === undefined ? undefined : openJournal(options.journal, parcel);
  return conduct(points, workerLanes(parcel, workers), { journal, signal, progress });
}
