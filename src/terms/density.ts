import { anywhere, type Expr, type Operand } from '../stencil/expression.js';
import { add, div, max, mul, sqrt, sub } from '../stencil/operators.js';
import type { Position } from '../stencil/position.js';

/** Any point will do for a parcel, so these formulas leave its position to be checked when they are built. */
type Value = Expr<Position>;

export interface Parcel {
  readonly theta: Expr;
  readonly salt: Expr;
}

export interface EquationOfState {
  /** What the hydrostatic integral sums: density less the Boussinesq density, or the air's theta less its reference. */
  anomaly(parcel: Parcel): Expr<'c'>;
  /** Positive if `a` is the heavier at the pressure of a level. `from` moves a function of the level to the parcels. */
  heavier(a: Parcel, b: Parcel, from: (level: Value) => Expr): Value;
}

const difference = (a: Operand, b: Operand): Value => sub(anywhere(a), anywhere(b));

/** rho = rho_nil (1 - alpha (theta - theta_ref) + beta (S - S_ref)). */
export function linearWater(
  reference: Parcel,
  rhoNil: number,
  rho0: number,
  alpha: number,
  beta: number,
): EquationOfState {
  const excess = (a: Parcel, b: Parcel): Value =>
    mul(rhoNil, sub(mul(beta, difference(a.salt, b.salt)), mul(alpha, difference(a.theta, b.theta))));
  return { anomaly: (parcel) => add(excess(parcel, reference), rhoNil - rho0), heavier: excess };
}

/** At one pressure, the air with the lower potential temperature is the heavier. */
export function idealGas(reference: Parcel): EquationOfState {
  return {
    anomaly: ({ theta }) => difference(theta, reference.theta),
    heavier: (a, b) => difference(b.theta, a.theta),
  };
}

function polynomial(x: Value, ...coefficients: Operand<Position>[]): Value {
  return anywhere(coefficients.reduceRight((higher, coefficient) => add(coefficient, mul(x, higher))));
}

/** Jackett and McDougall (1995): rho = rho(theta, S, 0) / (1 - p / K(theta, S, p)), with p in bars. */
function jackettMcDougall(parcel: Parcel, p: Value): Value {
  const s = max(anywhere(parcel.salt), 0);
  const root = sqrt(s);
  const t = (...coefficients: number[]): Value => polynomial(anywhere(parcel.theta), ...coefficients);
  const bySalt = (fresh: Value, ...salty: Operand<Position>[]): Value => add(fresh, mul(s, polynomial(root, ...salty)));
  const atSurface = bySalt(
    t(999.842594, 6.793952e-2, -9.09529e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9),
    t(8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9),
    t(-5.72466e-3, 1.0227e-4, -1.6546e-6),
    4.8314e-4,
  );
  const bulkModulus = polynomial(
    p,
    bySalt(
      t(1.965933e4, 1.444304e2, -1.706103, 9.648704e-3, -4.190253e-5),
      t(5.284855e1, -3.101089e-1, 6.283263e-3, -5.084188e-5),
      t(3.88664e-1, 9.085835e-3, -4.619924e-4),
    ),
    bySalt(t(3.186519, 2.212276e-2, -2.984642e-4, 1.956415e-6), t(6.704388e-3, -1.847318e-4, 2.059331e-7), 1.480266e-4),
    bySalt(t(2.102898e-4, -1.202016e-5, 1.39468e-7), t(-2.040237e-6, 6.128773e-8, 6.207323e-10)),
  );
  return div(mul(atSurface, bulkModulus), sub(bulkModulus, p));
}

/** `bars` is the pressure of each level in a resting ocean of density rho0. */
export function jmd95Water(bars: Expr, rho0: number): EquationOfState {
  const p = anywhere(bars);
  return {
    anomaly: (parcel) => sub(jackettMcDougall(parcel, p), rho0),
    heavier: (a, b, from) => sub(jackettMcDougall(a, anywhere(from(p))), jackettMcDougall(b, anywhere(from(p)))),
  };
}
