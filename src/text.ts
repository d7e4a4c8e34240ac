/** A number as people read it in a message: 3 significant digits, with an exponent only where it helps. */
export function formatNumber(value: number, digits = 3): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e5) return String(Number(value.toPrecision(digits)));
  return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');
}

export const SECONDS_PER_DAY = 86400;

/** A span of time in the largest unit that keeps it above 2 or so. */
export function formatDuration(seconds: number): string {
  const size = Math.abs(seconds);
  if (size >= 2 * SECONDS_PER_DAY) return `${formatNumber(seconds / SECONDS_PER_DAY, 4)} days`;
  if (size >= 7200) return `${formatNumber(seconds / 3600)} h`;
  if (size >= 300) return `${formatNumber(seconds / 60)} min`;
  return `${formatNumber(seconds)} s`;
}

export function formatBytes(bytes: number): string {
  return bytes >= 1e9 ? `${formatNumber(bytes / 1e9)} GB` : `${formatNumber(bytes / 1e6)} MB`;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, n) => n);
  for (let m = 1; m <= a.length; m++) {
    const row = [m];
    for (let n = 1; n <= b.length; n++) {
      row[n] = Math.min(previous[n] + 1, row[n - 1] + 1, previous[n - 1] + (a[m - 1] === b[n - 1] ? 0 : 1));
    }
    previous = row;
  }
  return previous[b.length];
}

/** The candidate that takes the fewest edits to reach from `name`, ignoring case. */
export function nearestName(name: string, candidates: readonly string[]): string {
  const typed = name.slice(0, 64).toLowerCase();
  const distances = candidates.map((candidate) => editDistance(typed, candidate.toLowerCase()));
  return candidates[distances.indexOf(Math.min(...distances))];
}
