/** Made by the build from every file called `<name>.task.ts`. */
declare module 'crush:tasks' {
  export const TASKS: Record<string, () => Promise<{ default: import('./base/task.ts').Task<unknown, unknown> }>>;
}
