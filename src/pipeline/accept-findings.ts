// The order of `ghost accept`: check again, update Ghost's tests, close the finding, and write the tests that it held up.

import { findTestableSymbol, type SourceContext } from '../analyse/source-context.js';
import type { Emit } from '../contracts/events.js';
import type { Finding } from '../contracts/finding.js';
import { hasBuiltinGenerator } from '../contracts/language.js';
import { closeAsAccepted, keepChangedInput, markAccepted, updateExpectations } from '../findings/accept.js';
import { readCurrentVersions, rememberGood } from '../findings/record-findings.js';
import { groupBy } from '../project/collections.js';
import { GhostError } from '../project/error.js';
import { dismissals, readFindings } from '../state/findings.js';
import { readSuiteFile } from '../suite/change-suite.js';
import { runCheckLane } from './check/check-lane.js';
import { openContext, openSuiteContext } from './open-context.js';
import { takeUpReturned } from './restore-tests.js';
import type { Session } from './session.js';
import { runWriteLane } from './write/write-lane.js';

export async function acceptFindings(session: Session, findings: Finding[]): Promise<void> {
  // The code may have moved on since the finding, and what is a bug by now must not be accepted with it.
  const changed = new Map(findings.map(({ file }) => [file, session.index.graph.dependents(file)]));
  const emit: Emit = (event) => {
    if (event.type !== 'checked') session.emit(event);
  };
  const { problems } = await runCheckLane(
    { ...session, emit },
    { changed, occasion: 'check', named: () => false },
  );
  if (problems[0]) throw problems[0];

  const open = await readFindings(session.project.root);
  const movedOn = open.find((now) =>
    findings.some(({ id, summary }) => id === now.id && summary !== now.summary),
  );
  if (movedOn) {
    throw new GhostError(
      'finding-moved',
      `The code has changed again since finding ${movedOn.id} was shown, so nothing was accepted.\nIf this is right too, accept it once more: ${movedOn.summary}`,
    );
  }
  for (const finding of open) {
    if (findings.some(({ id }) => id === finding.id)) await accept(session, finding);
  }
}

async function accept(session: Session, finding: Finding): Promise<void> {
  const { project, index, emit } = session;
  const write = (file: string, symbols: string[]) =>
    runWriteLane({ ...session, model: undefined }, { file, symbols });
  const answered = finding.failingTests.filter(({ basis, stillPasses }) => basis || stillPasses);
  for (const failingTest of answered) {
    if (failingTest.held || failingTest.stillPasses)
      await dismissals.write(project.root, failingTest.key, { failingTest, acceptance: 'pending' });
  }

  // `ghost check` writes nothing, so the tests of a symbol that is back may still be away.
  const restored = (await takeUpReturned(session, [finding.file], 'all'))
    .filter(({ symbol }) => answered.some(({ tested }) => tested === symbol))
    .map(({ test, testFile }) => ({ kind: 'test' as const, name: test.name, testFile }));
  const toWrite: { context: SourceContext; symbols: string[] }[] = [];
  const inSuite = [...answered.filter(({ basis, held }) => basis && !held), ...restored];
  for (const [testFile, failing] of groupBy(inSuite, ({ testFile }) => testFile)) {
    const context = await openSuiteContext(session, testFile, {});
    if (!context) {
      const message = `${testFile} or its source file is missing or does not parse.\nFix it, then run \`ghost check\`.`;
      throw new GhostError('not-acceptable', message);
    }
    const symbols = await updateExpectations(context, testFile, failing, emit);
    if (symbols.length > 0 && hasBuiltinGenerator(context.language)) toWrite.push({ context, symbols });
  }
  await closeAsAccepted(project.root, emit, finding, answered);
  await rememberGood(project.root, readCurrentVersions(index, [finding.file]));

  for (const { held, testFile } of answered) {
    const source = held?.regression && index.graph.file(held.file);
    if (!held || !source) continue;
    const context = await openContext(session, source, { testFile });
    const symbol = findTestableSymbol(context, held.symbol);
    if (!symbol) continue;
    await keepChangedInput(context, symbol, held);
    await write(held.file, [held.symbol]);
  }
  for (const { context, symbols } of toWrite) {
    const { own } = await readSuiteFile(context, context.placement.testFile);
    await write(context.source.path, symbols);
    await markAccepted(context, symbols, own);
  }
}
