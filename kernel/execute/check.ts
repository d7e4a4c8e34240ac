/** Compares the outputs of a new run with the saved ones. */
import { isObject, type Output } from './notebook.js';
import { isFigure, isTransient, mergeStreams } from './outputs.js';

const CONTEXT = 40;
/** What `model.provenance()` shows itself as, beside its table. */
const PROVENANCE_MIME = 'application/vnd.etastar.provenance+json';

function provenanceIn(output: Output): Record<string, unknown> | undefined {
  const block = 'data' in output ? output.data[PROVENANCE_MIME] : undefined;
  return isObject(block) ? block : undefined;
}

/** The software that made these outputs, as their first provenance block names it. */
export function versionsIn(outputs: Output[]): string | undefined {
  const versions = outputs.map(provenanceIn).find(Boolean)?.versions;
  return isObject(versions)
    ? Object.entries(versions)
        .map((entry) => entry.join(' '))
        .join(', ')
    : undefined;
}

/** What an output says. Counts, stack frames and the picture of a figure say nothing more. */
function essence(output: Output): object {
  if (output.output_type === 'stream') return { [output.name]: output.text };
  if (output.output_type === 'error') return { error: `${output.ename}: ${output.evalue}` };
  const provenance = provenanceIn(output);
  // Versions are not results: the same hashes from other software are what a check hopes for.
  if (provenance) return { provenance: { ...provenance, versions: undefined } };
  return Object.fromEntries(Object.entries(output.data).filter(([type]) => type !== 'image/png' || !isFigure(output)));
}

function excerpt(value: unknown, from = 0): string {
  if (value === undefined) return 'nothing';
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  const shown = `${from > 0 ? '…' : ''}${text.slice(from, from + 2 * CONTEXT)}${text.length > from + 2 * CONTEXT ? '…' : ''}`;
  return typeof value === 'string' ? JSON.stringify(shown) : shown;
}

function firstDifference(saved: unknown, now: unknown, path: string): string | undefined {
  if (saved === now) return undefined;
  if ((isObject(saved) && isObject(now)) || (Array.isArray(saved) && Array.isArray(now))) {
    const keys = [...new Set([...Object.keys(saved), ...Object.keys(now)])];
    // Plain text is the easiest to read.
    for (const key of keys.includes('text/plain') ? ['text/plain', ...keys] : keys) {
      const step = Array.isArray(saved) ? `[${key}]` : ` > ${key}`;
      const difference = firstDifference(Reflect.get(saved, key), Reflect.get(now, key), path + step);
      if (difference) return difference;
    }
    return undefined;
  }
  let same = 0;
  if (typeof saved === 'string' && typeof now === 'string') while (saved[same] === now[same]) same++;
  const from = Math.max(0, same - CONTEXT);
  return `${path}: saved ${excerpt(saved, from)}, now ${excerpt(now, from)}`;
}

/** One line for each output of a cell that differs. */
export function compareOutputs(saved: Output[], now: Output[]): string[] {
  const [before, after] = [saved, now].map((outputs) =>
    mergeStreams(outputs.filter((output) => !isTransient(output))).map(essence),
  );
  const pairs = Array.from({ length: Math.max(before.length, after.length) }, (_, n) => [before[n], after[n]]);
  return pairs.flatMap(([a, b], n) => firstDifference(a, b, `output ${n + 1}`) ?? []);
}
