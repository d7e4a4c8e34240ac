// The functions of a state that users get, as `diagnose`.
export { content, volume } from './content.js';
export { absoluteVorticity, buoyancyFrequencySquared, density, divergence, vorticity } from './derived.js';
export { energy, kineticEnergy, potentialEnergy, surfaceEnergy } from './energy.js';
export { overturning, streamfunction } from './streamfunctions.js';
export { transport } from './transport.js';
