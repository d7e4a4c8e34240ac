/** Base of every error that etastar raises on purpose. Its message is complete without a stack trace. */
export class EtastarError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** An option, argument or file that cannot be used. */
export class InputError extends EtastarError {}

/** Values from different places on the C grid were combined. */
export class PositionError extends InputError {}

/** A stage was offered to a model that it did not come from, or at another step. */
export class StageError extends EtastarError {}

/** The user stopped a run. The model holds the state after `iteration` steps and can go on. */
export class InterruptedError extends EtastarError {
  constructor(readonly iteration: number) {
    super(`Interrupted after step ${iteration}. The model is valid and can go on.`);
  }
}

export interface Instability {
  /** The first step that left the model unsound. */
  readonly iteration: number;
  readonly field: string;
  /** Indices from 0. */
  readonly cell: { readonly i: number; readonly j: number; readonly k: number };
  readonly value: number;
  /** A time step that would hold, where a stability number explains the failure. */
  readonly suggestedDt?: number;
}

/** The run blew up, or a surface cell ran dry. The model holds the last sound state. */
export class InstabilityError extends EtastarError {
  constructor(
    message: string,
    readonly details: Instability,
  ) {
    super(message);
  }
}
