// `ghost generate --dry-run`: counts the calls and tokens that a backfill would take, and calls no model.
import type { EstimateEvent, Totals } from '../../contracts/events.js';
import { listBranches } from '../../gate/instrumented-source.js';
import { goesToModel, previewRequests } from '../../generate/model/propose.js';
import { findEntryPoints, serveUntried } from '../../generate/web/entry-points.js';
import { mostHealedTests, mostVotes } from '../../judge/triage-candidates.js';
import { estimateInput } from '../../providers/tokens.js';
import { openTokenLedger } from '../../state/token-ledger.js';
import { openTarget } from '../open-context.js';
import type { Session } from '../session.js';
import type { BackfillJob } from './plan.js';

/** Of its limit, the part that a reply usually takes. */
const usualReply = 0.4;
const mostCallsPerVote = 3;
/** The most tokens that a vote or a heal adds to a writer's prompt and replies. */
const mostAdded = 2000;

/** From the real prompts, as if the built-in generator left every symbol to the model. */
export async function estimate(
  { project, emit }: Session,
  jobs: BackfillJob[],
  coverage: Totals,
): Promise<EstimateEvent> {
  const { ai, tests } = project.config;
  let followUps = 1;
  if (tests.use_judge) followUps += mostVotes * mostCallsPerVote;
  if (tests.auto_heal) followUps += 1 + mostHealedTests * tests.max_heal_attempts;
  const plan: EstimateEvent['plan'] = [];
  let mostTokens = 0;
  for (const [done, { context, symbols }] of jobs.entries()) {
    emit({ type: 'progress', message: 'Estimating', done, total: jobs.length });
    if (symbols.length === 0) continue;
    const entry = { file: context.source.path, symbols: symbols.length, calls: 0, tokens: 0 };
    const target = await openTarget(context);
    try {
      serveUntried(target, await findEntryPoints(target, symbols));
      for (const symbol of symbols) {
        if (!goesToModel(symbol) || !(symbol.access || target.served?.has(symbol.name))) continue;
        const requests = await previewRequests(target, symbol, {
          branches: listBranches(target, symbol),
          survivors: [],
        });
        const countTokens = (share: number) =>
          requests.reduce(
            (sum, one) => sum + estimateInput(one) + Math.round(share * one.maxOutputTokens),
            0,
          );
        entry.calls += requests.length;
        entry.tokens += countTokens(usualReply);
        mostTokens += countTokens(1) + followUps * (Math.max(...requests.map(estimateInput)) + mostAdded);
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
