import { asBuffer, defineTask } from '../../base/task.ts';
import { decodeLazily } from './codecs.ts';
import { type RebuildRequest, type RebuiltBlock, rebuildBlock } from './rebuild.ts';

export default defineTask(
  'rebuild-block',
  (request: RebuildRequest): Promise<RebuiltBlock> =>
    rebuildBlock({ ...request, payload: asBuffer(request.payload) }, decodeLazily),
);
