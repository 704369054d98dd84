import type { Progress, Warning } from './events.ts';
import type { Pool } from './pool.ts';

/** What every library function takes. */
export interface RunOptions {
  /** Relative names start here; the process's folder by default. */
  cwd?: string | undefined;
  /** Worker threads; by default one a core, as far as memory allows. */
  threads?: number | undefined;
  /** Workers that several runs share. Whoever made them closes them. */
  pool?: Pool | undefined;
  /** Bytes that threads and blocks are fitted into; by default half of what the machine or container has. */
  memory?: number | undefined;
  /** Where work files go. */
  tempDir?: string | undefined;
  /** Stops the run, which then rejects with the code ABORTED and leaves no work files. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Called at once for each warning; the result lists them too. */
  onWarning?: ((warning: Warning) => void) | undefined;
}
