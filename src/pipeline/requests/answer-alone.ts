import { setMaxListeners } from 'node:events';
import type { Emit } from '../../contracts/events.js';
import { loadProject } from '../../project/load.js';
import { resetToolchains } from '../../runners/registry.js';
import { openSession } from '../session.js';
import { answer } from './answer.js';
import type { Kind, Reply, Request } from './contract.js';
import { hostWithoutLanes } from './host.js';

interface Options {
  sandbox: boolean;
  signal?: AbortSignal;
  onEvent?: Emit;
}

let writing: Promise<unknown> | undefined;
let hasAnswered = false;

/** Answers in a session that lasts for this request, so nothing that it knows can be out of date. */
export function answerAlone<K extends Kind>(
  root: string,
  request: Request<K>,
  options: Options,
): Promise<Reply<K>> {
  if (request.kind !== 'generate' && request.kind !== 'accept') return inSession(root, request, options);
  const reply = Promise.allSettled([writing]).then(() => inSession(root, request, options));
  writing = reply;
  return reply;
}

async function inSession<K extends Kind>(
  root: string,
  request: Request<K>,
  { sandbox, signal = new AbortController().signal, onEvent: emit = () => {} }: Options,
): Promise<Reply<K>> {
  // Each process that runs listens to it.
  setMaxListeners(0, signal);
  // Dependencies may have been installed since the last request.
  if (hasAnswered) await resetToolchains();
  hasAnswered = true;
  const project = await loadProject(root);
  for (const message of project.warnings) emit({ type: 'notice', message });
  const session = await openSession({ project, emit, sandbox, mayLackSandbox: true });
  signal.throwIfAborted();
  return answer(hostWithoutLanes(session), request, signal).finally(() => session.services.close());
}
