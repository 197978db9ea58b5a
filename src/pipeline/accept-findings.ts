import { testableSymbol } from '../analyse/source-context.js';
import type { Finding, HeldTest, Witness } from '../contracts/finding.js';
import { hasBuiltinGenerator } from '../contracts/language.js';
import { readCurrentVersions, recordFindings, rememberGood } from '../findings/record-findings.js';
import { observed } from '../generate/observe.js';
import { GhostError } from '../project/error.js';
import { groupBy } from '../project/group-by.js';
import { tryOut } from '../runners/try-out.js';
import { dismissals, findingRecords, isAcceptable, readFindings } from '../state/findings.js';
import { setAside } from '../state/waiting.js';
import { noteWritten } from '../state/written.js';
import { changeSuite, readSuiteFile } from '../suite/change-suite.js';
import type { SuiteChange } from '../suite/changed-text.js';
import { casesOf } from '../suite/identity.js';
import { runCheckLane } from './check/check-lane.js';
import { openSuiteContext } from './open-suite.js';
import { languageFor, openContext } from './open-target.js';
import type { Session } from './session.js';
import { runWriteLane } from './write/write-lane.js';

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

/** Takes the code as right: Ghost's failing tests come to expect what it gives now. */
export async function acceptFindings(session: Session, findings: Finding[]): Promise<void> {
  // The code may have moved on since the finding, and what is a bug by now must not be accepted with it.
  const changed = new Map(findings.map(({ file }) => [file, session.index.graph.dependents(file)]));
  const {
    problems: [problem],
  } = await runCheckLane(
    { ...session, emit: withoutCounts(session.emit) },
    { changed, occasion: 'check', named: () => false },
  );
  if (problem) throw problem;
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
  for (const finding of open.filter(({ id }) => findings.some((asked) => asked.id === id)))
    await accept(session, finding);
}

const withoutCounts =
  (emit: Session['emit']): Session['emit'] =>
  (event) => {
    if (event.type !== 'checked') emit(event);
  };

async function accept(session: Session, finding: Finding): Promise<void> {
  const { project, emit } = session;
  const answered = finding.witnesses.filter(({ basis }) => basis);
  for (const witness of answered.filter(({ held }) => held))
    await dismissals.write(project.root, witness.key, { witness });
  const emptied: Emptied[] = [];
  for (const [testFile, witnesses] of groupBy(
    answered.filter(({ held }) => !held),
    ({ testFile }) => testFile,
  )) {
    emptied.push(await updateTests(session, testFile, witnesses));
  }
  const { id, file, symbol } = finding;
  await recordFindings(
    project.root,
    (event) => (event.type === 'resolved' && event.id === id) || emit(event),
    [],
    (witness) => answered.some(({ key }) => key === witness.key),
    'accepted',
  );
  // Said here, since a daemon may have run the updated tests and closed it first.
  if (!(await findingRecords.read(project.root, id)))
    emit({ type: 'resolved', id, file, symbol, how: 'accepted' });
  await rememberGood(project.root, readCurrentVersions(session.index, [finding.file]));
  for (const { held, testFile } of answered)
    if (held?.regression) await recordAccepted(session, held, testFile);
  for (const { file, symbols } of emptied.filter(
    ({ file, symbols }) => symbols.length > 0 && hasBuiltinGenerator(languageFor(file)),
  ))
    await runWriteLane({ ...session, model: undefined }, { file, symbols });
}

/** The input that showed the change becomes a test of what the code gives now, with the others that the change held up. */
async function recordAccepted(
  session: Session,
  { file, symbol: name, test }: HeldTest,
  testFile: string,
): Promise<void> {
  const source = session.index.graph.file(file);
  const context = source && (await openContext(session, source, { testFile }));
  const symbol = context && testableSymbol(context, name);
  if (!context || !symbol) return;
  const { called } = (await tryOut(context, [test]))[0] ?? {};
  const now =
    called && observed(context, symbol, `${name} where its result was changed`, called.case, called.result);
  if (now)
    await setAside(session.project.root, {
      from: { symbol, placement: context.placement },
      tests: [{ test: now.test, basis: 'observed' }],
    });
  await runWriteLane({ ...session, model: undefined }, { file, symbols: [name] });
}

/** The symbols with a test that could not be updated, such as one of a route, and that is written anew. */
interface Emptied {
  file: string;
  symbols: string[];
}

async function updateTests(session: Session, testFile: string, witnesses: Witness[]): Promise<Emptied> {
  const started = performance.now();
  const context = await openSuiteContext(session, testFile, {});
  if (!context)
    throw new GhostError(
      'not-acceptable',
      `${testFile} or its source file is missing or does not parse.\nFix it, then run \`ghost check\`.`,
    );
  const { own } = await readSuiteFile(context, testFile);
  const named = own.filter(({ test, basis }) =>
    witnesses.some(({ kind, name }) => kind === 'file-failed' || (name === test.name && basis !== 'stated')),
  );
  const tried = await tryOut(
    context,
    named.map(({ test }) => test),
  );
  const change: Required<Omit<SuiteChange, 'add'>> = { replace: [], remove: [] };
  for (const [at, old] of named.entries()) {
    const { status, called } = tried[at] ?? {};
    const symbol = testableSymbol(context, old.symbol);
    if (status !== 'failed') continue;
    const now =
      symbol && called && old.basis !== 'stated' && casesOf(context, old.test)?.length === 1
        ? observed(context, symbol, old.test.name, called.case, called.result)
        : undefined;
    if (now) change.replace.push({ old, now: { test: now.test, symbol: old.symbol, basis: 'observed' } });
    else change.remove.push(old);
  }
  await changeSuite(context, testFile, change);
  await noteWritten(
    session.project.root,
    context.source.path,
    Object.fromEntries(change.remove.map(({ symbol }) => [symbol, { stamp: '', tested: false }])),
  );
  const counts = { kept: change.replace.length, healed: 0, dropped: 0, removed: change.remove.length };
  session.emit({
    type: 'tests',
    file: context.source.path,
    testFile,
    ...counts,
    ms: Math.round(performance.now() - started),
  });
  return { file: context.source.path, symbols: change.remove.map(({ symbol }) => symbol) };
}
