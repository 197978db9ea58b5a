// Keeps a call that hangs, exits or throws late from ending the worker.
import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import timersModule from 'node:timers';
import { describe } from './failure.js';
import { deno, isNode } from './host.js';
import { endLimit, startLimited } from './time-limit.js';

export type Ending<T> =
  | { status: 'finished'; value: T }
  | { status: 'timed-out'; cause?: 'pending' }
  | { status: 'crashed'; message: string };

interface Task {
  crash(message: string): void;
  timers: NodeJS.Timeout[];
}

/** What an earlier call left behind must not be laid at the present one. */
const tasks = new AsyncLocalStorage<Task>();
/** A DOM has a `clearInterval` of its own, which knows none of Node's timers. */
const { clearInterval } = isNode ? timersModule : globalThis;
const { setImmediate } = timersModule;
const { onTimer }: { onTimer(listener: (timer: NodeJS.Timeout) => void): void } = createRequire(
  import.meta.url,
)('../probes/effects/timers.cjs');

/** Turns what would end the process into the outcome of the task that caused it. */
export function contain(): void {
  const crash = (message: string) => tasks.getStore()?.crash(message);
  const summary = (error: unknown) => {
    const { type, message } = describe(error);
    return type ? `${type}: ${message}` : message;
  };
  process.on('uncaughtException', (error) => crash(`Nothing caught ${summary(error)}`));
  process.on('unhandledRejection', (error) =>
    crash(`Nothing handled a promise rejected with ${summary(error)}`),
  );
  const refusing = (name: string) => (code?: unknown) => {
    const message = `The code called ${name}(${code ?? ''}).`;
    crash(message);
    throw new Error(message);
  };
  process.exit = refusing('process.exit');
  if (deno) deno.exit = refusing('Deno.exit');
  process.stderr.write = process.stdout.write.bind(process.stdout);
  // Bun's and Deno's consoles do not write through `process`.
  if (!isNode) Object.assign(console, { error: console.log, warn: console.log, trace: console.log });
  onTimer((timer) => tasks.getStore()?.timers.push(timer));
}

/** `work` must not reject. */
export async function supervise<T>(limitMs: number, work: () => Promise<T>): Promise<Ending<T>> {
  let crashed: Ending<T> | undefined;
  const timers: NodeJS.Timeout[] = [];
  const ending = await new Promise<Ending<T>>((end) => {
    const crash = (message: string) => {
      crashed ??= { status: 'crashed', message };
      end(crashed);
    };
    const start = () => void work().then((value) => end({ status: 'finished', value }));
    tasks.run({ crash, timers }, () =>
      startLimited(limitMs, start, (cause) => end({ status: 'timed-out', ...(cause && { cause }) })),
    );
  });
  // Node reports unhandled rejections once the microtasks have run.
  await new Promise((resume) => setImmediate(resume));
  endLimit();
  for (const timer of timers.splice(0)) {
    if (Reflect.get(timer, '_repeat')) clearInterval(timer);
    else timer.unref();
  }
  return crashed ?? ending;
}
