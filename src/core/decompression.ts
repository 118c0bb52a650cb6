/** Removes one content coding, synchronously. Each method may throw a `CodingError`. */
export interface Inflater {
  write(bytes: Uint8Array): void;
  /** Throws where the coded data has not ended. */
  finish(): void;
  close(): void;
}

/** What a platform hands to the parser. `emit` is lent its bytes for the call only. */
export type OpenInflater = (coding: string, emit: (bytes: Uint8Array) => void) => Inflater;

/** Says why a content coding cannot be removed. */
export class CodingError extends Error {}
