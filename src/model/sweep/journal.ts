// The finished members of a sweep: a line of JSON that says whose they are, and then a line for each.
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync, truncateSync } from 'node:fs';
import { describeValue } from '../../checks.js';
import { saveFile, systemCause } from '../../atomic.js';
import { InputError } from '../../errors.js';
import { VERSION } from '../../version.js';
import { fromJson, toJson, type Outcome, type Point } from './definition.js';

const FORMAT = 'etastar sweep journal';
const FORMAT_VERSION = 1;

export interface Journal {
  readonly path: string;
  find(point: Point): Outcome | undefined;
  add(point: Point, outcome: Outcome): void;
}

function parsed(line = ''): Record<string, unknown> {
  try {
    return (fromJson(line) as Record<string, unknown> | null) ?? {};
  } catch {
    return {};
  }
}

function using<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw new InputError(`Cannot use the journal ${path}: ${systemCause(cause) ?? cause}.`, { cause });
  }
}

/** The rows that the file holds. Those of another definition are refused, and the file is left alone. */
function readRows(path: string, definition: string): Map<string, Outcome> {
  const bytes = using(path, () => readFileSync(path));
  const whole = bytes.lastIndexOf('\n') + 1;
  const [header = {}, ...rows] = bytes.toString('utf8', 0, whole).split('\n').slice(0, -1).map(parsed);
  const refuse = (cause: string): never => {
    throw new InputError(`${path} ${cause}. Delete it to start again, or name another journal.`);
  };
  if (header.format !== FORMAT) throw new InputError(`${path} is not the journal of a sweep. Name another file.`);
  if (header.version !== FORMAT_VERSION)
    refuse(`has format ${header.version}, and this etastar reads ${FORMAT_VERSION}`);
  if (rows.length > 0 && header.etastar !== VERSION) refuse(`was written by etastar ${header.etastar}, not ${VERSION}`);
  if (rows.length > 0 && header.definition !== definition) refuse('holds the rows of a member that has since changed');
  const damaged = rows.findIndex(({ point, values, error }) => !point || (!values && typeof error !== 'string'));
  if (damaged >= 0) refuse(`is damaged at line ${damaged + 2}`);
  // A kill may have cut the last line short.
  if (whole < bytes.length) using(path, () => truncateSync(path, whole));
  return new Map(rows.map(({ point, ...outcome }) => [toJson(point), outcome]));
}

/** `member` is all that the results depend on, besides the point. So a sweep may gain or lose points. */
export function openJournal(path: string, member: unknown): Journal {
  if (typeof path !== 'string' || !path)
    throw new InputError(`journal must name a file; found ${describeValue(path)}.`);
  const definition = createHash('sha256').update(toJson(member)).digest('hex');
  const rows = existsSync(path) ? readRows(path, definition) : new Map<string, Outcome>();
  if (rows.size === 0)
    saveFile(path, `${toJson({ format: FORMAT, version: FORMAT_VERSION, etastar: VERSION, definition })}\n`);
  return {
    path,
    find: (point) => rows.get(toJson(point)),
    add: (point, outcome) => using(path, () => appendFileSync(path, `${toJson({ point, ...outcome })}\n`)),
  };
}
