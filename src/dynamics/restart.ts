import type { RowReader } from '../grid/sampling.js';
import type { Position } from '../stencil/position.js';

/** A field that one step hands to the next. */
export interface CarriedField {
  readonly position: Position;
  readonly surface: boolean;
  readonly unit: string;
  readonly data: RowReader;
}

/**
 * Everything that a step needs from the steps before it. A model carries only the fields that its options use:
 *
 * | name                             | meaning                                                   | in a MITgcm pickup |
 * | -------------------------------- | --------------------------------------------------------- | ------------------ |
 * | u, v, theta, salt, eta, a tracer | the state                                                 | Uvel ... EtaN      |
 * | w                                | from continuity                                           | derived            |
 * | phiNH                            | non-hydrostatic pressure                                  | Phi_NHyd           |
 * | u.history, theta.history, ...    | the last tendency, for Adams-Bashforth                    | GuNm1, GtNm1, ...  |
 * | eta.rate                         | d(eta)/dt from the corrected flow                         | dEtaHdt            |
 * | eta.explicit                     | eta with the explicit share of the next step's divergence | derived            |
 * | eta.explicitPrevious             | the same one step earlier; sets the cells' thickness      | EtaH               |
 * | freshWater.previous              | P - E + R of the last step                                | derived            |
 * | u.dGrid, v.dGrid                 | the C-D scheme's u at v points and v at u points          | uVelD, vVelD       |
 * | u.previous, v.previous           | the C-D scheme's flow one step earlier                    | uNM1, vNM1         |
 * | eta.previous                     | eta one step earlier                                      | etaNm1             |
 */
export interface Restart {
  readonly iteration: number;
  /** False until the first step has been taken: without history, that step is a forward step. */
  readonly hasHistory: boolean;
  /** A model derives the fields marked "derived" where they are absent, and ignores fields that it does not use. */
  readonly fields: Readonly<Record<string, CarriedField>>;
}
