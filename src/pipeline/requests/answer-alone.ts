// Answers a request when no daemon runs.
import { setMaxListeners } from 'node:events';
import type { Emit } from '../../contracts/events.js';
import { loadProject } from '../../languages/open-project.js';
import { resetToolchains } from '../../runners/registry.js';
import { openSession } from '../session.js';
import { answer } from './answer.js';
import type { Request, RequestContext, RequestKind, RequestReply } from './contract.js';

interface Options {
  sandbox: boolean;
  signal?: AbortSignal;
  onEvent?: Emit;
}

/** The last request that changes test files. Such requests run one at a time. */
let writing: Promise<unknown> | undefined;
let hasAnswered = false;

/** Answers in a session that lasts for this request, so nothing that it knows can be out of date. */
export function answerAlone<K extends RequestKind>(
  root: string,
  request: Request<K>,
  options: Options,
): Promise<RequestReply<K>> {
  if (request.kind !== 'generate' && request.kind !== 'accept')
    return answerInSession(root, request, options);
  const reply = Promise.allSettled([writing]).then(() => answerInSession(root, request, options));
  writing = reply;
  return reply;
}

async function answerInSession<K extends RequestKind>(
  root: string,
  request: Request<K>,
  { sandbox, signal = new AbortController().signal, onEvent: emit = () => {} }: Options,
): Promise<RequestReply<K>> {
  // Each process that runs listens to it.
  setMaxListeners(0, signal);
  // Dependencies may have been installed since the last request.
  if (hasAnswered) await resetToolchains();
  hasAnswered = true;
  const project = await loadProject(root);
  for (const message of project.warnings) emit({ type: 'notice', message });
  const session = await openSession({ project, emit, sandbox, mayLackSandbox: true });
  signal.throwIfAborted();
  const context: RequestContext = {
    session,
    catchUp: async () => {},
    run: (queued) => queued.run(signal),
    findRecentCheck: () => undefined,
    findFirstAnswer: () => undefined,
  };
  return answer(context, request, signal).finally(() => session.services.close());
}
