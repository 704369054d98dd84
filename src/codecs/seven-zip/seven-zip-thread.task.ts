import { type MessagePort, parentPort } from 'node:worker_threads';
import { MiB } from '../../base/limits.ts';
import { defineTask } from '../../base/task.ts';
import { type Channel, copyPart, runSevenZip } from './command.ts';
import { COUNTER, type Job, type Report } from './thread-messages.ts';

const CHUNK_BYTES = MiB;
const MOST_WAITING = 8;

function reader({ counters, input }: Job, port: MessagePort): Channel['read'] {
  let start = 0;
  let held = input.subarray(0, 0);
  return (target, position) => {
    if (position < start || position >= start + held.length) {
      Atomics.store(counters, COUNTER.filled, -1);
      port.postMessage({ readAt: position } satisfies Report);
      while (Atomics.load(counters, COUNTER.filled) < 0) Atomics.wait(counters, COUNTER.filled, -1);
      start = position;
      held = input.subarray(0, Atomics.load(counters, COUNTER.filled));
    }
    return copyPart(held, position - start, target);
  };
}

function writer({ counters }: Job, port: MessagePort): Channel['write'] {
  return (bytes) => {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      while (Atomics.load(counters, COUNTER.waiting) >= MOST_WAITING) {
        Atomics.wait(counters, COUNTER.waiting, MOST_WAITING);
      }
      Atomics.add(counters, COUNTER.waiting, 1);
      const chunk = bytes.slice(at, at + CHUNK_BYTES);
      port.postMessage({ chunk } satisfies Report, [chunk.buffer]);
    }
  };
}

/** Serves jobs until its thread is stopped, so it is not for the pool: see `stream.ts`. */
export default defineTask<void, void>('seven-zip-thread', () => {
  const port = parentPort as MessagePort;
  port.on('message', async (job: Job) => {
    const channel = { size: job.size, read: reader(job, port), write: writer(job, port) };
    const { ok, complaint } = await runSevenZip(job.args, channel);
    port.postMessage({ ok, complaint } satisfies Report);
  });
});
