/** The file from which a function of position was read, as it was at that time. */
export interface FileCredit {
  /** Without its folder, so that the same study has the same provenance on every machine. */
  readonly name: string;
  readonly sha256: string;
}

/** By the function that readNetcdf returned. */
export const FILE_CREDITS = new WeakMap<object, FileCredit>();
