import type { EstimateEvent, Totals } from '../../contracts/events.js';
import { branchesOf } from '../../gate/instrumented-source.js';
import { goesToModel } from '../../generate/model/propose.js';
import { requestsFor } from '../../generate/model/rehearse.js';
import { entrancesOf, serveUntried } from '../../generate/web/entrances.js';
import { mostHealedTests, mostVotes } from '../../judge/triage-candidates.js';
import { estimateInput } from '../../providers/tokens.js';
import { openTokenLedger } from '../../state/token-ledger.js';
import { openTarget } from '../open-target.js';
import type { Session } from '../session.js';
import type { Job } from './plan.js';

/** Of its limit, the part that a reply usually takes. */
const usualReply = 0.4;
/** The calls that one vote can take, and the most that a vote or a heal adds to a writer's prompt and replies. */
const [callsAVote, mostAdded] = [3, 2000];

/** From the real prompts, as if the built-in generator left every symbol to the model. */
export async function estimate(
  { project, emit }: Session,
  jobs: Job[],
  coverage: Totals,
): Promise<EstimateEvent> {
  const { ai, tests } = project.config;
  const followUps =
    1 +
    (tests.use_judge ? mostVotes * callsAVote : 0) +
    (tests.auto_heal ? 1 + mostHealedTests * tests.max_heal_attempts : 0);
  const plan: EstimateEvent['plan'] = [];
  let mostTokens = 0;
  for (const [done, { context, symbols }] of jobs.entries()) {
    emit({ type: 'progress', message: 'Estimating', done, total: jobs.length });
    if (symbols.length === 0) continue;
    const entry = { file: context.source.path, symbols: symbols.length, calls: 0, tokens: 0 };
    const target = await openTarget(context);
    try {
      serveUntried(target, await entrancesOf(target, symbols));
      for (const symbol of symbols.filter(
        (one) => goesToModel(one) && (one.access || target.served?.has(one.name)),
      )) {
        const requests = await requestsFor(target, symbol, {
          branches: branchesOf(target, symbol),
          survivors: [],
        });
        const tokensAt = (share: number) =>
          requests.reduce(
            (sum, one) => sum + estimateInput(one) + Math.round(share * one.maxOutputTokens),
            0,
          );
        entry.calls += requests.length;
        entry.tokens += tokensAt(usualReply);
        mostTokens += tokensAt(1) + followUps * (Math.max(...requests.map(estimateInput)) + mostAdded);
      }
    } finally {
      await target.worker.close();
    }
    plan.push(entry);
  }
  const sum = (key: 'calls' | 'tokens') => plan.reduce((total, entry) => total + entry[key], 0);
  const limit = ai.max_tokens_per_day;
  const budget =
    limit === undefined ? undefined : Math.max(0, limit - (await openTokenLedger(project.root).spentToday()));
  return {
    type: 'estimate',
    provider: ai.provider,
    coverage,
    plan,
    calls: sum('calls'),
    tokens: sum('tokens'),
    mostTokens,
    budget,
  };
}
