/** What a run of bytes looks like. Each kind lies together in a block, and may get its own codec. */
export const CONTENT_KINDS = ['text', 'binary', 'executable', 'incompressible'] as const;

export type ContentKind = (typeof CONTENT_KINDS)[number];
