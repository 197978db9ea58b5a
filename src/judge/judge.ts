// The judge. Every failure takes the same steps: gather evidence, apply the rules, assign blame, put it in words.

import type { SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Blame, FailingTest } from '../contracts/finding.js';
import type { Suspicion } from '../contracts/generator.js';
import type { Versions } from '../contracts/versions.js';
import { hashCodeBehind } from '../graph/code-hash.js';
import type { CodeGraph } from '../graph/graph.js';
import type { Baseline } from './baseline/baseline.js';
import { assignBlame } from './blame.js';
import type { Examined, FailedRun, FailedTest } from './evidence/examined.js';
import type { FailedCall } from './evidence/from-calls.js';
import { examineCalls, examineOwnTests } from './evidence/from-calls.js';
import { examineSuspicions } from './evidence/from-oracles.js';
import { examineWithRunner, identifyTest, recallEvidence } from './evidence/from-runner.js';
import { decide, undecided } from './rules.js';
import { wordFinding } from './wording.js';

/** Judges the tests that failed in one run. `known` are the failing tests of the open findings. */
export async function judge(
  run: FailedRun,
  baseline: Baseline,
  known: FailingTest[],
): Promise<FailingTest[]> {
  if (run.failed.length === 0) return [];
  const earlier = await baseline.readEarlierStates([...new Set(run.failed.map(({ file }) => file))]);

  // A direct call gives values, where a runner gives only a message.
  const { examined, unexplained } = await examineOwnTests(run, earlier);

  // To run a test again that was judged before, and still fails, would only cost time at every save.
  const verdicts = new Map(known.map((failingTest) => [failingTest.key, failingTest]));
  const standing: FailingTest[] = [];
  const unjudged: FailedTest[] = [];
  for (const test of unexplained) {
    const old = verdicts.get(identifyTest(run, test).key);
    const recalled = old && recallEvidence(run, test, old, baseline, earlier);
    const now = recalled && conclude(recalled);
    if (old && now?.verdict === old.verdict)
      standing.push({ ...updateValues(old, now), blame: withCode(run.index.graph, old.blame) });
    else unjudged.push(test);
  }

  const rerun = await examineWithRunner({ ...run, failed: unjudged }, baseline, earlier, verdicts);
  return [...concludeAll(examined), ...standing, ...concludeAll(rerun)];
}

/** Judges tests of Ghost's that failed when they were called directly. They need be in no file. */
export async function judgeCalls(
  context: SourceContext,
  failed: FailedCall[],
  versions: Versions,
): Promise<FailingTest[]> {
  return concludeAll(await examineCalls(context, failed, versions));
}

/** Judges what the oracles object to. What does not happen again in a fresh process is no finding. */
export async function judgeSuspicions(
  context: SourceContext,
  symbol: CodeSymbol,
  suspicions: Suspicion[],
): Promise<FailingTest[]> {
  const examined = await examineSuspicions(context, symbol, suspicions);
  return concludeAll(examined.filter(({ evidence }) => evidence.rerunAgrees));
}

/** The steps after the evidence. A `decision` is given where a model has had a say. */
export function conclude(examined: Examined, decision = decide(examined.evidence) ?? undecided): FailingTest {
  const { test, evidence } = examined;
  const { kind, type, isClaim } = evidence.failure;
  return {
    ...test,
    evidence: { ...evidence, failure: { kind, type, isClaim } },
    verdict: decision.verdict,
    blame: withCode(examined.scene.graph, assignBlame(examined.scene, decision.verdict)),
    wording: {
      ...wordFinding(decision.ground, evidence, examined.account),
      quiet: examined.quiet,
      reproduction: examined.reproduction,
    },
  };
}

/** A dismissal holds for the code that the user was told about. */
function withCode(graph: CodeGraph, blame: Blame): Blame {
  const file = graph.file(blame.file);
  if (!file || file.test) return blame;
  return { ...blame, code: hashCodeBehind(file, blame.symbol) };
}

function concludeAll(examined: Examined[]): FailingTest[] {
  return examined.map((one) => conclude(one));
}

/** The verdict and the blame were settled while the evidence was fresh. Only what the test shows may be new. */
function updateValues(old: FailingTest, now: FailingTest): FailingTest {
  const { summary, evidence } = now.wording;
  if (summary === old.wording.summary) return old;
  return {
    ...old,
    evidence: { ...old.evidence, failure: now.evidence.failure },
    wording: { ...old.wording, summary, evidence },
  };
}
