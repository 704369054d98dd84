import type { Effort } from '../../base/run.ts';
import { asBuffer, defineTask } from '../../base/task.ts';
import type { ContentKind } from '../../codecs/content-kind.ts';

interface Request {
  bytes: Uint8Array;
  kind: ContentKind | 'directory';
  effort: Effort;
}

export default defineTask(
  'encode-section',
  async ({ bytes, kind, effort }: Request): Promise<{ codec: number; bytes: Uint8Array }> => {
    const { encodeSection } = await import('../../codecs/section/encode.ts');
    return encodeSection(asBuffer(bytes), kind, effort);
  },
);
