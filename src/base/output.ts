/** Where an archive is written. */
export interface Output {
  /** Bytes written so far. */
  readonly position: number;
  /** False for a pipe, which only an adapter that declares `pipes` is given. */
  readonly seekable: boolean;
  /** Small writes are gathered. The bytes must not be changed afterwards. */
  write(bytes: Uint8Array): Promise<void>;
  /** Overwrites bytes already written, such as a header whose sizes are now known. */
  patch(position: number, bytes: Uint8Array): Promise<void>;
}
