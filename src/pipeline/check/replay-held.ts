// Runs the tests that are held in findings, to see which of them wait no longer.

import type { SourceContext } from '../../analyse/source-context.js';
import { findTestableSymbol } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Basis, FailingTest, HeldTest } from '../../contracts/finding.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { CallResult } from '../../contracts/worker.js';
import { toObservedTest } from '../../generate/observe.js';
import { isStillSuspicious, replaySuspicions } from '../../judge/evidence/from-oracles.js';
import { groupBy } from '../../project/collections.js';
import { isOnDisk } from '../../project/folders.js';
import { tryOut } from '../../runners/try-out.js';
import { setAside } from '../../state/waiting.js';
import { testKey } from '../../suite/identity.js';
import type { RunOptions } from '../open-context.js';
import { openContext } from '../open-context.js';
import { listStatedKeys } from '../outdated-tests.js';
import type { Session } from '../session.js';

type HeldFailingTest = FailingTest & { held: HeldTest };

/**
 * Gives the keys of those that are over: they pass, or their symbol or the words behind them are gone. One that passes
 * is set aside for the write lane.
 */
export async function replayHeld(
  session: Session,
  failingTests: FailingTest[],
  runOptions: RunOptions,
): Promise<Set<string>> {
  const { project, index } = session;
  const over: HeldFailingTest[] = [];
  const waiting = failingTests.filter(
    (failingTest): failingTest is HeldFailingTest => failingTest.held !== undefined,
  );
  for (const group of groupBy(waiting, ({ held, testFile }) => `${held.file}\0${testFile}`).values()) {
    const { held, testFile } = group[0] as HeldFailingTest;
    const source = index.graph.file(held.file);
    if (!source) {
      if (!isOnDisk(project.root, held.file)) over.push(...group);
      continue;
    }
    const context = await openContext(session, source, { testFile, ...runOptions });
    over.push(...(await releaseSuspicions(context, group)), ...(await releaseTests(context, group)));
  }
  return new Set(over.map(({ key }) => key));
}

async function releaseTests(
  context: SourceContext,
  failingTests: HeldFailingTest[],
): Promise<HeldFailingTest[]> {
  const tests = failingTests.filter(({ held }) => !held.suspicion);
  const tried = await tryOut(
    context,
    tests.map(({ held }) => held.test),
  );
  const released: HeldFailingTest[] = [];
  for (const [at, failingTest] of tests.entries()) {
    const { verdict, basis = 'inferred', held } = failingTest;
    const symbol = findTestableSymbol(context, held.symbol);
    const isStillMeant = symbol && (await isStillDocumented(context, symbol, basis, held));
    const now = tried[at];
    // Once the environment is mended, the write lane judges what is left of the failure.
    const stillFails = now?.status === 'failed' && (verdict !== 'environment' || now.failure.environment);
    if (isStillMeant && stillFails) continue;
    released.push(failingTest);
    // An example needs no keeping: the write lane reads it from the docs again.
    if (isStillMeant && basis !== 'stated') await keepForWriteLane(context, symbol, held.test, basis);
  }
  return released;
}

async function isStillDocumented(
  context: SourceContext,
  symbol: CodeSymbol,
  basis: Basis,
  held: HeldTest,
): Promise<boolean> {
  if (basis !== 'stated') return symbol.docsHash === held.docsHash;
  return (await listStatedKeys(context, symbol)).has(testKey(context, held.test));
}

/** New types or docs may rule the input out; if they do not, the write lane finds it again. A mended input becomes a test. */
async function releaseSuspicions(
  context: SourceContext,
  failingTests: HeldFailingTest[],
): Promise<HeldFailingTest[]> {
  const suspected = failingTests.flatMap((failingTest) =>
    failingTest.held.suspicion ? { failingTest, ...failingTest.held.suspicion } : [],
  );
  const results = await replaySuspicions(context, suspected);
  const released: HeldFailingTest[] = [];
  for (const [at, { failingTest, call, check, signature }] of suspected.entries()) {
    const symbol = findTestableSymbol(context, failingTest.held.symbol);
    const result = results[at] as CallResult;
    const isAsDeclared = symbol?.docsHash === failingTest.held.docsHash && symbol.signature === signature;
    if (isAsDeclared && (result.outcome.status === 'unusable' || isStillSuspicious({ check }, result)))
      continue;
    released.push(failingTest);
    if (!symbol || check) continue;
    const found = toObservedTest(
      context,
      symbol,
      `${symbol.name} on an input that once failed`,
      call,
      result,
    );
    if (found) await keepForWriteLane(context, symbol, found.test, 'observed');
  }
  return released;
}

function keepForWriteLane(
  context: SourceContext,
  symbol: CodeSymbol,
  test: TestCode,
  basis: Basis,
): Promise<void> {
  const from = { symbol, placement: context.placement };
  return setAside(context.runEnvironment.project.root, { from, tests: [{ test, basis }] });
}
