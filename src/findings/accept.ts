// `ghost accept`: takes the code as right, so that Ghost's failing tests come to expect what it gives now.

import type { SourceContext } from '../analyse/source-context.js';
import { findTestableSymbol } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Emit } from '../contracts/events.js';
import type { FailingTest, Finding, HeldTest } from '../contracts/finding.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { toObservedTest } from '../generate/observe.js';
import { GhostError } from '../project/error.js';
import type { TriedTest } from '../runners/try-out.js';
import { tryOut } from '../runners/try-out.js';
import { findingRecords, isAcceptable } from '../state/findings.js';
import { setAside } from '../state/waiting.js';
import { noteWritten } from '../state/written.js';
import { changeSuite, readSuiteFile } from '../suite/change-suite.js';
import type { SuiteChange } from '../suite/changed-text.js';
import { readCases, testKey } from '../suite/identity.js';
import type { OwnTest } from '../suite/suite.js';
import { recordFindings } from './record-findings.js';

export function refuseUnlessAcceptable(finding: Finding): void {
  if (isAcceptable(finding)) return;
  const { id, verdict } = finding;
  const remedy =
    verdict === 'bug'
      ? 'Fix the code, or change the example or test that it contradicts'
      : 'Fix what it names';
  throw new GhostError(
    'not-acceptable',
    `Finding ${id} is "${verdict}", and only a change can be accepted.\n${remedy}, or silence it with \`ghost dismiss ${id}\`.`,
  );
}

/** Rewrites the failing tests of one of Ghost's files. Gives the symbols with a test that must be written anew, such as a route's. */
export async function updateExpectations(
  context: SourceContext,
  testFile: string,
  failing: Pick<FailingTest, 'kind' | 'name'>[],
  emit: Emit,
): Promise<string[]> {
  const started = performance.now();
  const file = context.source.path;
  const { own } = await readSuiteFile(context, testFile);
  const named = own.filter(({ test, basis }) =>
    failing.some(({ kind, name }) => kind === 'file-failed' || (name === test.name && basis !== 'stated')),
  );
  const tried = await tryOut(
    context,
    named.map(({ test }) => test),
  );

  const change: Required<Omit<SuiteChange, 'add'>> = { replace: [], remove: [] };
  for (const [at, old] of named.entries()) {
    const result = tried[at];
    if (result?.status !== 'failed') continue;
    const isOneCase = old.basis !== 'stated' && readCases(context, old.test)?.length === 1;
    const test = isOneCase && observeAgain(context, old.symbol, old.test.name, result);
    if (test)
      change.replace.push({ old, now: { test, symbol: old.symbol, basis: 'observed', accepted: true } });
    else change.remove.push(old);
  }
  await changeSuite(context, testFile, change);

  const untested = change.remove.map(({ symbol }) => symbol);
  const stamps = Object.fromEntries(untested.map((symbol) => [symbol, { stamp: '', tested: false }]));
  await noteWritten(context.runEnvironment.project.root, file, stamps);
  const counts = { kept: change.replace.length, healed: 0, dropped: 0, removed: change.remove.length };
  emit({ type: 'tests', file, testFile, ...counts, ms: Math.round(performance.now() - started) });
  return untested;
}

/**
 * The input that showed the change waits for the write lane, as a test of what the code gives now. If the file has that
 * test already, it is marked as accepted.
 */
export async function keepChangedInput(
  context: SourceContext,
  symbol: CodeSymbol,
  held: HeldTest,
): Promise<void> {
  const { root } = context.runEnvironment.project;
  const { testFile } = context.placement;
  const [result] = await tryOut(context, [held.test]);
  const test =
    result && observeAgain(context, symbol.name, `${symbol.name} where its result was changed`, result);
  const isTheSame = (other: TestCode) =>
    test ? testKey(context, other) === testKey(context, test) : other.name === held.test.name;
  const old = (await readSuiteFile(context, testFile)).own.find((own) => isTheSame(own.test));
  if (old) return changeSuite(context, testFile, { replace: [{ old, now: { ...old, accepted: true } }] });
  if (!test) return;
  const from = { symbol, placement: context.placement };
  await setAside(root, { from, tests: [{ test, basis: 'observed', accepted: true }] });
  await noteWritten(root, symbol.file, { [symbol.name]: { stamp: '', tested: false } });
}

/** For symbols whose tests were written anew, since `updateExpectations` could not change them in place. */
export async function markAccepted(
  context: SourceContext,
  symbols: string[],
  before: OwnTest[],
): Promise<void> {
  const { testFile } = context.placement;
  const keys = new Set(before.map(({ test }) => testKey(context, test)));
  const replace = (await readSuiteFile(context, testFile)).own
    .filter(({ symbol, test }) => symbols.includes(symbol) && !keys.has(testKey(context, test)))
    .map((old) => ({ old, now: { ...old, accepted: true } }));
  if (replace.length > 0) await changeSuite(context, testFile, { replace });
}

export async function closeAsAccepted(
  root: string,
  emit: Emit,
  finding: Finding,
  answered: FailingTest[],
): Promise<void> {
  const { id, file, symbol } = finding;
  const keys = new Set(answered.map(({ key }) => key));
  const emitOthers: Emit = (event) => {
    if (event.type !== 'resolved' || event.id !== id) emit(event);
  };
  await recordFindings(root, emitOthers, [], ({ key }) => keys.has(key), 'accepted');
  // Said here, since a daemon may have run the updated tests and closed it first.
  if (!(await findingRecords.read(root, id))) emit({ type: 'resolved', id, file, symbol, how: 'accepted' });
}

function observeAgain(
  context: SourceContext,
  name: string,
  title: string,
  { called }: TriedTest,
): TestCode | undefined {
  const symbol = findTestableSymbol(context, name);
  return symbol && called && toObservedTest(context, symbol, title, called.case, called.result)?.test;
}
