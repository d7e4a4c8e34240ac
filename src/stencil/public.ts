// The operators that users get, for their own tendencies and diagnostics.
export { latex } from './latex.js';
export { abs, add, div, ifPositive, inverse, max, min, mul, neg, sqrt, square, sub } from './operators.js';
export { avgX, avgY, avgZ, diffX, diffY, diffZ } from './operators.js';
export { after, before, east, nextLevel, north, previousLevel, south, west } from './operators.js';
