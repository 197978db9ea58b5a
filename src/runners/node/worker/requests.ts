import type { WorkerRequest } from '../../worker/protocol.js';
import { receive, send } from './channel.js';
import { evaluate } from './evaluate.js';
import { setBusy } from './time-limit.js';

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
