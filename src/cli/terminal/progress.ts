import type { Progress } from '../../base/events.ts';
import { progressLine } from '../../report/progress-line.ts';
import type { Screen } from './screen.ts';

/** tar counts checkpoints in records of this size. */
const RECORD_BYTES = 10240;

/** Shows each stage with its rate and time left. */
export function progressMeter(screen: Screen): (progress: Progress) => void {
  let last: Progress | undefined;
  let lastTime = performance.now();
  let started = lastTime;
  return (progress) => {
    const now = performance.now();
    if (progress.stage !== last?.stage || progress.done < last.done) started = progress.done > 0 ? lastTime : now;
    last = progress;
    lastTime = now;
    screen.status((style) => progressLine(progress, (performance.now() - started) / 1000, style));
  };
}

/** Says a line, in tar's words, for every `records` records of content. */
export function checkpoints(program: string, records: number, screen: Screen): (progress: Progress) => void {
  let next = records;
  return ({ stage, done }) => {
    if (stage !== 'pack' && stage !== 'extract') return;
    for (; next * RECORD_BYTES <= done; next += records) {
      screen.say([`${program}: ${stage === 'pack' ? 'Write' : 'Read'} checkpoint ${next}`]);
    }
  };
}
