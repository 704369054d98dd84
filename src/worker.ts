import { pathToFileURL } from 'node:url';
import { Tinypool, type Transferable } from 'tinypool';
import { builtFile } from './base/built-files.ts';
import { toCrushError } from './base/errors.ts';
import type { TaskReply, TaskRequest } from './base/pool.ts';
import { movable, type Task } from './base/task.ts';

/** The entry point of every worker thread. */
export default async function runTask({ name, input }: TaskRequest): Promise<TaskReply> {
  try {
    const loaded: { default: Task<unknown, unknown> } = await import(pathToFileURL(builtFile(`${name}.task.js`)).href);
    const output = await loaded.default.run(input);
    const moved = { [Tinypool.transferableSymbol]: movable(output), [Tinypool.valueSymbol]: { output } };
    return Tinypool.move(moved as unknown as Transferable) as unknown as TaskReply;
  } catch (error) {
    const { code, message, hint, path } = toCrushError(error);
    return { failure: { code, message, hint, path } };
  }
}
