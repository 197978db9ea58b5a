// The one way in which editors, agents and hooks put a request to the pipeline.

import type { Request, RequestKind, RequestReply } from '../pipeline/requests/contract.js';
import { type AskDaemonOptions, askDaemon } from './socket/client.js';

export interface AskOptions extends AskDaemonOptions {
  /** False under `--no-sandbox`. A daemon keeps its own setting. */
  sandbox: boolean;
}

/** The project's daemon answers if one runs, with its warm workers. Otherwise this process does, and starts none. */
export async function ask<K extends RequestKind>(
  root: string,
  request: Request<K> & { kind: K },
  options: AskOptions,
): Promise<RequestReply<K>> {
  const exchange = await askDaemon(root, request as Request, options);
  if (exchange.status === 'answered') return exchange.reply as RequestReply<K>;
  const { answerAlone } = await import('../pipeline/requests/answer-alone.js');
  return answerAlone<K>(root, request, options);
}
