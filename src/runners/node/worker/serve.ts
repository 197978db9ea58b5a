// The life of a worker, on any runtime.
import type { WorkerRequest } from '../../worker/protocol.js';
import { receive, send } from './channel.js';
import { watchEffects } from './effects.js';
import { evaluate } from './evaluate.js';
import { markConstructedErrors } from './failure.js';
import { deno } from './host.js';
import { contain } from './interruptions.js';
import { replaceRandom } from './random.js';
import { setBusy, startWatchdog } from './time-limit.js';

const exit = deno?.exit ?? process.exit.bind(process);
const complain = process.stderr.write.bind(process.stderr);

/** Sets the process up, does `work`, and ends the process. `prepare` runs while the watchdog's thread starts. */
export function serve(work: () => Promise<void>, prepare?: () => Promise<void>): void {
  const run = async () => {
    await Promise.all([startWatchdog(), prepare?.()]);
    markConstructedErrors();
    replaceRandom();
    contain();
    watchEffects();
    await work();
  };
  run().then(
    () => exit(0),
    (error) => complain(`${error?.stack}\n`, () => exit(1)),
  );
}

/** Until Ghost has gone, or ends the job. */
export async function answerRequests(): Promise<void> {
  send({ type: 'ready' });
  for (;;) {
    const request = receive<WorkerRequest | { type: 'end' }>();
    if (!request || 'type' in request) return;
    setBusy(true);
    for (const evaluation of request.evaluations) {
      send({ type: 'result', result: await evaluate(evaluation, request.importLimitMs) });
    }
    setBusy(false);
  }
}
