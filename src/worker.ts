import { TASKS } from 'crush:tasks';
import { Tinypool, type Transferable } from 'tinypool';
import { toCrushError } from './base/errors.ts';
import type { TaskReply, TaskRequest } from './base/pool.ts';
import { movable } from './base/task.ts';

/** The entry point of every worker thread. */
export async function runTask({ name, input }: TaskRequest): Promise<TaskReply> {
  try {
    const output = await (await TASKS[name]!()).default.run(input);
    const moved = { [Tinypool.transferableSymbol]: movable(output), [Tinypool.valueSymbol]: { output } };
    return Tinypool.move(moved as unknown as Transferable) as unknown as TaskReply;
  } catch (error) {
    const { code, message, hint, path } = toCrushError(error);
    return { failure: { code, message, hint, path } };
  }
}
