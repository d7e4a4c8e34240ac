/** True at the step whose time is the nearest to a multiple of the interval. A step is never shortened to meet one. */
export function isDue(interval: number, time: number, dt: number): boolean {
  if (interval === 0) return false;
  if (dt > interval) return true;
  const late = time - Math.round(time / interval) * interval;
  return Math.abs(late) < Math.abs(late - dt) && Math.abs(late) <= Math.abs(late + dt);
}
