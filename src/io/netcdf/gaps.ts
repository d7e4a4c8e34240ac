// Data sets have no values on their own land, which is never quite the model's land.

/** Spreads the values of one level into its NaNs, one step along x or y at a time. False if it has no value. */
function fillLevel(level: Float64Array, nx: number, closed: boolean): boolean {
  const queue = new Int32Array(level.length);
  let length = 0;
  for (let n = 0; n < level.length; n++) if (!Number.isNaN(level[n])) queue[length++] = n;
  const spread = (from: number, to: number): void => {
    if (to < 0 || to >= level.length || !Number.isNaN(level[to])) return;
    level[to] = level[from];
    queue[length++] = to;
  };
  for (let next = 0; next < length && length < level.length; next++) {
    const n = queue[next];
    const i = n % nx;
    if (i > 0 || closed) spread(n, i > 0 ? n - 1 : n + nx - 1);
    if (i < nx - 1 || closed) spread(n, i < nx - 1 ? n + 1 : n - i);
    spread(n, n - nx);
    spread(n, n + nx);
  }
  return length > 0;
}

/**
 * Gives each NaN the nearest value of its own level, since water varies far less along levels than across them.
 * An empty level copies the nearest one with data. `closed` joins the ends of x. False if there is no value at all.
 */
export function fillGaps(values: Float64Array, nx: number, ny: number, closed: boolean): boolean {
  const size = nx * ny;
  const levels = Array.from({ length: values.length / size }, (_, k) => values.subarray(size * k, size * (k + 1)));
  const filled = [...levels.keys()].filter((k) => fillLevel(levels[k], nx, closed));
  if (filled.length === 0) return false;
  levels.forEach((level, k) => {
    const nearest = filled.reduce((best, other) => (Math.abs(other - k) < Math.abs(best - k) ? other : best));
    if (nearest !== k) level.set(levels[nearest]);
  });
  return true;
}
