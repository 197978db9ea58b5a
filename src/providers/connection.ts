// Sends requests to one endpoint, with rate limit, budget, deadline and retries.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../contracts/config.js';
import type { ModelReply, ModelRequest } from '../contracts/model.js';
import { GhostError } from '../project/error.js';
import type { TokenBudget } from './budget.js';
import { catalogue } from './catalogue.js';
import type { Completion, Driver, Endpoint, Extra } from './driver.js';
import { classifyFailure, extrasToDrop, type ProviderFailure } from './failure.js';
import { chooseModel, listModels, needsList } from './models.js';
import { toModelReply } from './reply.js';
import { estimateInput, estimateTokens } from './tokens.js';

/** A provider that asks for a longer wait is out for now, and the built-in generator should not wait for it. */
const longestWaitMs = 60_000;

export type Result = ModelReply | { status: 'failed'; failure: ProviderFailure; model?: string };

/** It learns which parts of a request the server refuses, and leaves them out from then on. */
export class Connection {
  private readonly limiter: RateLimiter;
  private driver?: Driver;
  private model?: string;
  private refused: ReadonlySet<Extra> = new Set();

  constructor(
    readonly endpoint: Endpoint,
    private readonly settings: Config['ai'],
    private readonly budget: TokenBudget,
  ) {
    this.limiter = new RateLimiter(settings.rate_limit_rpm);
  }

  /** Throws a `GhostError` for a problem that is not the provider's reply, and the signal's reason. */
  async send(request: ModelRequest): Promise<Result> {
    const without = new Set(this.refused);
    for (let retries = 0; ; ) {
      let failure: ProviderFailure;
      try {
        const completion = await this.attempt(request, without);
        this.refused = new Set([...this.refused, ...without]);
        return toModelReply(completion);
      } catch (error) {
        request.signal?.throwIfAborted();
        failure = classifyFailure(error);
      }
      const extras = failure.kind === 'request' ? extrasToDrop(failure, without) : [];
      for (const extra of extras) without.add(extra);
      if (extras.length > 0) continue;

      const waitMs =
        failure.retryAfterMs ?? Math.min(500 * 2 ** retries, 30_000) * (0.75 + Math.random() / 4);
      const passes = failure.kind === 'outage' || failure.kind === 'rate-limit';
      if (!passes || waitMs > longestWaitMs || retries++ >= this.settings.max_retries) {
        const { model } = this;
        this.model = undefined;
        return { status: 'failed', failure, model };
      }
      this.limiter.hold(waitMs);
    }
  }

  private async attempt(request: ModelRequest, without: Set<Extra>): Promise<Required<Completion>> {
    const { endpoint } = this;
    const { load, cloud } = catalogue[endpoint.provider];
    const createDriver = await load();
    this.driver ??= createDriver(endpoint);
    const { driver } = this;
    const input = estimateInput(request);
    const wanted = request.maxOutputTokens + (cloud?.reasoningTokens ?? 0);
    const allowance = await this.budget.reserve(input, wanted, request.signal);
    let used = 0;
    try {
      await this.limiter.turn(request.signal);
      return await this.withinDeadline(request.signal, async (signal) => {
        const model =
          this.model ??
          chooseModel(endpoint, needsList(endpoint) ? await listModels(driver, signal) : undefined);
        this.model = model;
        const { temperature } = this.settings;
        const call = { ...request, model, temperature, without, signal, maxOutputTokens: allowance.output };
        const completion = await driver.complete(call).finally(() => {
          // A provider bills a prompt that it has read, whether or not Ghost waits for the answer.
          if (signal.aborted) used = input;
        });
        const tokens = {
          input: countOr(completion.tokens?.input, input),
          output: countOr(completion.tokens?.output, estimateTokens(completion.text)),
        };
        used = tokens.input + tokens.output;
        return { ...completion, tokens };
      });
    } finally {
      await allowance.settle(used);
    }
  }

  private async withinDeadline<T>(
    cancel: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ) {
    cancel?.throwIfAborted();
    const seconds = this.settings.timeout_seconds;
    const controller = new AbortController();
    const abort = () => controller.abort();
    const timer = setTimeout(abort, seconds * 1000);
    cancel?.addEventListener('abort', abort);
    try {
      const result = await work(controller.signal);
      // An SDK ends an aborted stream as if it were complete.
      controller.signal.throwIfAborted();
      return result;
    } catch (error) {
      if (!controller.signal.aborted) throw error;
      throw new GhostError(
        'provider-timeout',
        `${this.endpoint.title} did not finish an answer within ${seconds} s.\n` +
          'Raise timeout_seconds under [ai] in ghost.toml, or pick a faster model with `ghost config`.',
      );
    } finally {
      clearTimeout(timer);
      cancel?.removeEventListener('abort', abort);
    }
  }
}

function countOr(reported: number | undefined, estimate: number): number {
  return typeof reported === 'number' && reported > 0 ? reported : estimate;
}

/** Spreads requests evenly. A cancelled wait takes no turn. */
class RateLimiter {
  private nextAt = 0;

  constructor(private readonly perMinute: number | undefined) {}

  async turn(signal?: AbortSignal): Promise<void> {
    while (performance.now() < this.nextAt) {
      await sleep(Math.min(this.nextAt - performance.now(), 60_000), undefined, { signal });
    }
    if (this.perMinute) this.hold(60_000 / this.perMinute);
  }

  /** Holds back every request, since a provider's limit is on all of them. */
  hold(ms: number): void {
    this.nextAt = Math.max(this.nextAt, performance.now() + ms);
  }
}
