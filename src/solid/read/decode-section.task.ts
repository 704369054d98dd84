import { asBuffer, defineTask } from '../../base/task.ts';
import { decodeLazily } from './codecs.ts';

export default defineTask(
  'decode-section',
  ({ codec, packed, size }: { codec: number; packed: Uint8Array; size: number }): Promise<Uint8Array> =>
    decodeLazily(codec, asBuffer(packed), size),
);
