// Makes the `Model` that the rest of Ghost asks. It masks secrets, and pauses after a provider has failed.

import type { Model, ModelReply, ModelRequest } from '../contracts/model.js';
import type { Project } from '../contracts/project.js';
import { errorMessage, GhostError } from '../project/error.js';
import { createRedactor } from '../project/secrets.js';
import type { TokenLedger } from '../state/token-ledger.js';
import { TokenBudget } from './budget.js';
import { Connection } from './connection.js';
import { resolveEndpoint } from './endpoint.js';
import { explain, quote } from './failure.js';

interface ConnectOptions {
  ledger: TokenLedger;
  /** Called once for a problem, however many requests it fails. */
  onProblem(error: GhostError): void;
}

const coolDownMs = 60_000;
const longestCoolDownMs = 3_600_000;

/** Nothing for the built-in generator. Loads no SDK and opens no connection until it is asked. */
export function connectModel(project: Project, { ledger, onProblem }: ConnectOptions): Model | undefined {
  const { ai } = project.config;
  const { provider } = ai;
  if (provider === 'builtin') return undefined;
  const redact = createRedactor(project);
  const budget = new TokenBudget(ledger, ai.max_tokens_per_day);
  const told = new Set<string>();
  let budgetToldOn: string | undefined;
  let connection: Connection | undefined;
  let pausedUntil = 0;

  const ask = async (request: ModelRequest): Promise<ModelReply> => {
    request.signal?.throwIfAborted();
    if (Date.now() < pausedUntil) return { status: 'unavailable' };
    try {
      connection ??= new Connection(resolveEndpoint(project, provider), ai, budget);
      const result = await connection.send(redacted(request, redact));
      if (result.status !== 'failed') {
        if (Date.now() >= pausedUntil) told.clear();
        return result;
      }
      const { failure, model } = result;
      const endpoint = { ...connection.endpoint, model };
      if (failure.kind !== 'too-long' && failure.kind !== 'filtered') {
        return pause(explain(failure, endpoint, redact), failure.retryAfterMs);
      }
      const cause = failure.kind === 'too-long' ? 'the prompt is too long' : 'the provider refused';
      return { status: 'declined', reason: `${cause} ${quote(failure, endpoint, redact)}` };
    } catch (error) {
      request.signal?.throwIfAborted();
      return pause(
        error instanceof GhostError ? error : new GhostError('provider', redact(errorMessage(error))),
      );
    }
  };

  const pause = ({ code, message }: GhostError, waitMs = 0): ModelReply => {
    pausedUntil = Date.now() + Math.min(Math.max(waitMs, coolDownMs), longestCoolDownMs);
    // A short request may still fit a budget that a long one did not, and that is no recovery.
    const today = new Date().toDateString();
    const isNews = code === 'budget-spent' ? budgetToldOn !== today : !told.has(code);
    if (code === 'budget-spent') budgetToldOn = today;
    told.add(code);
    if (isNews) onProblem(new GhostError(code, `${message}\nGhost carries on with its built-in generator.`));
    return { status: 'unavailable' };
  };

  return { ask };
}

/** The request as it leaves the machine. */
export function redacted(request: ModelRequest, redact: (text: string) => string): ModelRequest {
  // The trip through UTF-8 replaces half a surrogate pair, which providers reject as invalid JSON.
  const clean = (text: string) => Buffer.from(redact(text)).toString();
  const messages = request.messages.map(({ role, content }) => ({ role, content: clean(content) }));
  return { ...request, system: clean(request.system), messages };
}
