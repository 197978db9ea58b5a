// The stages for one symbol: generators propose, oracles inspect, the judge tries, and the gate chooses.

import { withLayer } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { FailingTest, Finding } from '../../contracts/finding.js';
import type { Candidate, MeasuredCandidate, Strength, Suspicion } from '../../contracts/generator.js';
import type { Extracted, FoundTest, TestCode } from '../../contracts/test-syntax.js';
import type { Versions } from '../../contracts/versions.js';
import { readFailingTests } from '../../findings/record-findings.js';
import { type InstrumentedSource, listBranches, listMutants } from '../../gate/instrumented-source.js';
import { PersonsTests } from '../../gate/persons-tests.js';
import { type Proof, selectCandidates } from '../../gate/select.js';
import { measureStrength } from '../../gate/strength.js';
import { canReach, type TestAccess } from '../../generate/access.js';
import { Corpus } from '../../generate/corpus.js';
import type { DraftProgress, Gaps, Generator } from '../../generate/generator.js';
import { generators } from '../../generate/generators.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { readVersions, toLayer } from '../../judge/baseline/versions.js';
import { judgeSuspicions } from '../../judge/judge.js';
import { healSyntax } from '../../judge/model/heal.js';
import { triageCandidates } from '../../judge/triage-candidates.js';
import { findSuspicions } from '../../oracles/suspicions.js';
import { tryOut } from '../../runners/try-out.js';
import { openTestsRunning } from '../../select/tests-running.js';
import { readFindings } from '../../state/findings.js';
import { inputKey, readCases, testKey } from '../../suite/identity.js';
import { readMarker } from '../../suite/marker.js';
import type { Session } from '../session.js';
import type { Shortfall } from './skips.js';

interface DraftOptions {
  session: Session;
  target: InstrumentedSource;
  access: TestAccess;
  /** The file's branches that the suite is known to take. */
  taken?: Set<number>;
  /** Resolves when a model may be called. */
  quiet?: () => Promise<void>;
  record(failingTests: FailingTest[]): Promise<void>;
}

/** What the drafts of one file share. */
interface DraftContext extends DraftOptions {
  earlier: Versions;
  personsTests: PersonsTests;
  generators: Generator[];
}

/** One draft for each symbol, with what the urgent generators gave. `existing` are the tests in Ghost's files. */
export async function openDrafts(
  options: DraftOptions,
  symbols: CodeSymbol[],
  existing: FoundTest[],
): Promise<TestsDraft[]> {
  const { session, target, access, taken, quiet } = options;
  const { project, index, model, emit, emitOnce } = session;
  const earlier = await readVersions(project.root, index, [target.source.path]);
  const testsRunning = await openTestsRunning(index, session.testMap);
  const personsTests = new PersonsTests(target, { symbols, testsRunning, taken });
  const isMarked = ({ comment }: FoundTest, symbol: CodeSymbol) =>
    readMarker(comment)?.symbol === symbol.name;
  const otherTests = existing.filter((test) => !symbols.some((symbol) => isMarked(test, symbol)));
  const context: DraftContext = { ...options, earlier, personsTests, generators: [] };
  for (const create of generators)
    context.generators.push(
      await create({ target, symbols, access, personsTests, otherTests, model, quiet, emit, emitOnce }),
    );
  const drafts = symbols.map(
    (symbol) =>
      new TestsDraft(
        context,
        symbol,
        existing.filter((test) => isMarked(test, symbol)),
      ),
  );
  for (const generator of context.generators.filter(({ urgent }) => urgent))
    for (const draft of drafts) await draft.run(generator);
  return drafts;
}

/** The tests being gathered for one symbol, from each generator in turn. */
export class TestsDraft implements DraftProgress {
  dropped = 0;
  /** False if there is more to do once a finding is closed or the model is back. */
  complete = true;
  /** Why a generator found nothing. */
  reason: string | undefined;
  private isDoubted = false;
  private readonly corpus: Corpus;
  private readonly passing: MeasuredCandidate[] = [];
  private readonly seen: Set<string>;
  /** A change that no test noticed is open, so only what both versions give may be recorded. */
  private hasOpenChange = false;
  private readonly undisputed = new Set<TestCode>();
  private suite: Promise<Strength[]> | undefined;

  /** `existing` are the symbol's tests in Ghost's files, edited ones included. */
  constructor(
    private readonly context: DraftContext,
    readonly symbol: CodeSymbol,
    private readonly existing: TestCode[],
  ) {
    this.corpus = new Corpus(context.target, symbol);
    this.corpus.seeds.push(...(context.session.liveSeeds?.get(symbol.file)?.get(symbol.name) ?? []));
    this.seen = new Set(existing.map((test) => testKey(context.target, test)));
  }

  /** Runs the generators that are left. False if no test can reach the symbol. */
  async fill(): Promise<boolean> {
    const { target, access, generators } = this.context;
    for (const generator of generators) if (!generator.urgent) await this.run(generator);
    this.corpus.close();
    if (canReach(target, access, this.symbol)) return true;
    this.complete = false;
    this.reason ??= access.obstacle;
    return false;
  }

  async run(generator: Generator): Promise<void> {
    const candidates: Candidate[] = [];
    const suspicions: Suspicion[] = [];
    for await (const proposal of generator.propose(this.symbol, this.corpus, this)) {
      if (proposal.kind === 'tests') candidates.push(...proposal.candidates);
      if (proposal.kind === 'passing-tests') this.addPassing(proposal.candidates);
      if (proposal.kind === 'broken-tests') candidates.push(...(await this.mend(proposal.broken)));
      if (proposal.kind === 'inputs') suspicions.push(...(await findSuspicions(this.corpus)));
      if (proposal.kind === 'suspicions') suspicions.push(...proposal.suspicions);
      if (proposal.kind === 'nothing') this.reason ??= proposal.reason;
      if (proposal.kind === 'unavailable') this.complete = false;
    }
    const { target, record } = this.context;
    const failingTests = suspicions.length > 0 ? await judgeSuspicions(target, this.symbol, suspicions) : [];
    if (failingTests.length > 0) await record(failingTests);
    else if (this.hasOpenChange) await this.noteUndisputed(candidates.filter(isNewlyObserved));
    await this.triage(candidates);
  }

  async mayObserve(): Promise<boolean> {
    const doubts = await this.findDoubts();
    const isUnnoticedChange = ({ file, verdict, failingTests }: Finding) =>
      file === this.symbol.file &&
      verdict === 'changed' &&
      failingTests.every(({ held }) => held?.regression);
    this.hasOpenChange = doubts.length > 0;
    return doubts.every(isUnnoticedChange);
  }

  async findGaps(): Promise<Gaps> {
    const { target } = this.context;
    const { chosen, proof } = await this.select();
    const branches = listBranches(target, this.symbol).filter(({ id }) => !proof.branches.has(id));
    const survivors = listMutants(target, this.symbol).filter(({ id }) => !proof.kills.has(id));
    if (!this.complete) return { branches, survivors, spared: 'a finding on it is open' };
    const isUnchecked = this.existing.length > 0 || chosen.some(({ basis }) => basis === 'observed');
    if (branches.length > 0 || isUnchecked || this.passing.length === 0) return { branches, survivors };
    return { branches, survivors, spared: 'its examples and your tests leave nothing uncovered' };
  }

  /** What is worth keeping. Nothing is recorded as `observed` while a finding doubts it. */
  async select(): Promise<{ chosen: MeasuredCandidate[]; proof: Proof }> {
    const { target, personsTests, session } = this.context;
    const { symbol } = this;
    this.suite ??= measureStrength(
      target,
      this.existing.map((test) => ({ test, symbol })),
    );
    const isDoubted = (await this.findDoubts()).length > 0;
    const listInputs = (test: TestCode) =>
      (readCases(target, test) ?? []).map((found) => inputKey(target, found));
    const disputed = new Set<string>();
    for (const { held } of await readFailingTests(session.project.root))
      if (held?.file === symbol.file) for (const key of listInputs(held.test)) disputed.add(key);
    const isDisputed = (test: TestCode) =>
      (isDoubted && !this.undisputed.has(test)) || listInputs(test).some((key) => disputed.has(key));
    // A test that has waited may pass again only because an accepted change was undone. The file's own test of that input fails.
    const tested = new Set(isDoubted ? this.existing.flatMap(listInputs) : []);
    const isOutdated = ({ basis, test }: Candidate) =>
      basis === 'observed' && listInputs(test).some((key) => tested.has(key));
    const allowed = this.passing.filter(
      (one) => !isOutdated(one) && (!isNewlyObserved(one) || !isDisputed(one.test)),
    );
    return selectCandidates(target, symbol, allowed, { suite: await this.suite, personsTests });
  }

  /** What stands in the way of a test, apart from the gate. */
  async findShortfall(): Promise<Shortfall> {
    return {
      unproposed: this.reason,
      isDoubted: this.isDoubted,
      isTestedByPerson: await this.isTestedByPerson(),
    };
  }

  async hasOtherTests(): Promise<boolean> {
    return this.existing.length > 0 || this.isTestedByPerson();
  }

  private async isTestedByPerson(): Promise<boolean> {
    const { target, personsTests } = this.context;
    const taken = await personsTests.branches();
    return listBranches(target, this.symbol).some(({ id }) => taken.has(id));
  }

  /** A route's tests are known again by their names, which style does not change. */
  private addPassing(candidates: MeasuredCandidate[]): void {
    this.passing.push(
      ...candidates.filter(({ test }) => !this.existing.some(({ name }) => name === test.name)),
    );
  }

  private async mend(broken: Extracted['broken']): Promise<Candidate[]> {
    const { project, model } = this.context.session;
    const { auto_heal, max_heal_attempts } = project.config.tests;
    const [first] = broken;
    const mayHeal = first && model && auto_heal && max_heal_attempts > 0;
    const mended = mayHeal ? await healSyntax(this.context.target, model, this.symbol, first) : [];
    this.dropped += broken.length - Math.min(mended.length, 1);
    return mended.slice(0, 8);
  }

  private async noteUndisputed(candidates: Candidate[]): Promise<void> {
    if (candidates.length === 0) return;
    const { target, earlier } = this.context;
    const tests = candidates.map(({ test }) => test);
    const tried = await tryOut(
      { ...target, runEnvironment: withLayer(target.runEnvironment, toLayer(earlier)) },
      tests,
    );
    for (const [at, test] of tests.entries()) if (tried[at]?.status === 'passed') this.undisputed.add(test);
  }

  /** Runs the candidates that are new. Those that pass are measured; the judge deals with the others. */
  private async triage(candidates: Candidate[]): Promise<void> {
    const { session, target, earlier, record } = this.context;
    const fresh = candidates.filter((candidate) => {
      const key = testKey(target, candidate.test);
      // A model that expects what was only observed gives the test a better basis, and the gate then keeps just that one.
      const mark = isNewlyObserved(candidate) ? `observed ${key}` : key;
      return !this.seen.has(key) && !this.seen.has(mark) && this.seen.add(mark);
    });
    if (fresh.length === 0) return;
    const { passed, failingTests, dropped } = await triageCandidates(session, target, earlier, fresh);
    this.dropped += dropped;
    target.runEnvironment.signal?.throwIfAborted();
    if (failingTests.length > 0) await record(failingTests);
    const strengths = await measureStrength(
      target,
      passed.filter(({ strength }) => !strength),
    );
    for (const candidate of passed)
      this.passing.push({ ...candidate, strength: candidate.strength ?? (strengths.shift() as Strength) });
  }

  /** The bugs, likely ones and unanswered changes that are open in the symbol or in what it uses. */
  private async findDoubts(): Promise<Finding[]> {
    const { project, index } = this.context.session;
    const open = (await readFindings(project.root)).filter(
      ({ verdict, failingTests }) =>
        verdict === 'bug' || verdict === 'changed' || failingTests.some(({ evidence }) => evidence.seconded),
    );
    const reached = open.length > 0 ? listTransitiveUses(index.graph, this.symbol) : [];
    const doubts = open.filter(({ file, symbol }) =>
      reached.some((used) => used.file === file && (symbol === '' || used.name === symbol)),
    );
    this.isDoubted = doubts.length > 0;
    if (this.isDoubted) this.complete = false;
    return doubts;
  }
}

function isNewlyObserved({ basis, inherited }: Candidate): boolean {
  return basis === 'observed' && !inherited;
}
