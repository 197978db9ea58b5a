import { withLayer } from '../../analyse/source-context.js';
import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Finding, Witness } from '../../contracts/finding.js';
import type { Candidate, Strength } from '../../contracts/generator.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { Model } from '../../contracts/model.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { branchesOf, type InstrumentedSource, mutantsOf } from '../../gate/instrumented-source.js';
import type { PersonsTests } from '../../gate/persons-tests.js';
import { type Measured, type Selection, select } from '../../gate/select.js';
import { measure } from '../../gate/strength.js';
import type { HelperProof } from '../../generate/builtin/choose/helper-proof.js';
import { tryExamples } from '../../generate/builtin/examples/try-examples.js';
import { explore } from '../../generate/builtin/explore.js';
import { type Gaps, goesToModel, propose } from '../../generate/model/propose.js';
import { reachOf } from '../../graph/reach.js';
import { toLayer, type Versions } from '../../judge/baseline/versions.js';
import { judgeSuspicions } from '../../judge/judge.js';
import { healSyntax } from '../../judge/model/heal.js';
import { triageCandidates } from '../../judge/triage-candidates.js';
import { tryOut } from '../../runners/try-out.js';
import { readFindings } from '../../state/findings.js';
import { waitingFor } from '../../state/waiting.js';
import { casesOf, inputKey, testKey } from '../../suite/identity.js';
import type { Session } from '../session.js';

/** What the drafts of one file share. */
export interface Desk {
  session: Session;
  target: InstrumentedSource;
  past: Versions;
  person: PersonsTests;
  helpers: HelperProof;
  record(witnesses: Witness[]): Promise<void>;
}

/** The tests being gathered for one symbol, from each generator in turn. */
export class Draft {
  dropped = 0;
  /** False if there is more to do once a finding is closed or the model is back. */
  complete = true;
  /** Why the built-in generator found nothing. */
  reason: string | undefined;
  private readonly pool: Measured[] = [];
  private readonly seen: Set<string>;
  private readonly undisputed = new Set<TestCode>();
  private seeds: Call[] = [];
  private suite: Promise<Strength[]> | undefined;

  /** `existing` are the symbol's tests in Ghost's files, edited ones included. */
  constructor(
    private readonly desk: Desk,
    readonly symbol: CodeSymbol,
    private readonly existing: TestCode[],
  ) {
    this.seen = new Set(existing.map((test) => testKey(desk.target, test)));
  }

  async addExamples(): Promise<void> {
    if (!this.desk.target.language.examples) return;
    const { candidates, seeds } = await tryExamples(this.desk.target, this.symbol);
    this.seeds = seeds;
    await this.add(candidates);
  }

  /** The tests that it had under another name, or that waited in a finding. */
  async addWaiting(): Promise<void> {
    const { target, session } = this.desk;
    const waiting = await waitingFor(session.project.root, this.symbol);
    if (!waiting) return;
    const to = { symbol: this.symbol, placement: target.placement };
    const tests = waiting.tests.filter(({ basis }) => basis !== 'stated');
    await this.add(
      tests.map(({ test, basis }) => ({
        symbol: this.symbol,
        basis,
        test: target.served?.has(this.symbol.name) ? test : target.syntax.retarget(test, waiting.from, to),
        inherited: true,
      })),
    );
  }

  /** They were seen to pass as they were made. A route's are known again by their names, which style does not change. */
  addBaselines(candidates: Measured[]): void {
    this.pool.push(...candidates.filter(({ test }) => !this.existing.some(({ name }) => name === test.name)));
  }

  /** A constructor is explored as its class. While a change that no test noticed is open, only what both versions give is taken. */
  async addExplored(): Promise<void> {
    if (!hasBuiltinGenerator(this.desk.target.language)) return;
    const doubts = await this.doubts();
    const isSearched = ({ file, verdict, witnesses }: Finding) =>
      file === this.symbol.file && verdict === 'changed' && witnesses.every(({ held }) => held?.regression);
    if (this.symbol.role === 'constructor' || !doubts.every(isSearched)) return;
    const { target, helpers, record } = this.desk;
    const { candidates, suspicions, reason } = await explore(target, this.symbol, this.seeds, helpers);
    this.reason = reason;
    const witnesses = await judgeSuspicions(target, this.symbol, suspicions);
    if (witnesses.length > 0) await record(witnesses);
    if (doubts.length > 0 && witnesses.length === 0) await this.noteUndisputed(candidates);
    await this.add(candidates);
  }

  private async noteUndisputed(candidates: Candidate[]): Promise<void> {
    const { target, past } = this.desk;
    const tests = candidates.map(({ test }) => test);
    const tried = await tryOut(
      { ...target, runEnvironment: withLayer(target.runEnvironment, toLayer(past)) },
      tests,
    );
    for (const [at, test] of tests.entries()) if (tried[at]?.status === 'passed') this.undisputed.add(test);
  }

  /** What is left for a model. `spared` says why it need not be asked, if so. */
  async gaps(): Promise<Gaps & { spared?: string }> {
    const { target } = this.desk;
    const { symbol } = this;
    const { chosen, covered, killed } = await this.selection();
    const branches = branchesOf(target, symbol).filter(({ id }) => !covered.has(id));
    const gaps = { branches, survivors: mutantsOf(target, symbol).filter(({ id }) => !killed.has(id)) };
    if (!this.complete) return { ...gaps, spared: 'a finding on it is open' };
    const unchecked = this.existing.length > 0 || chosen.some(({ basis }) => basis === 'observed');
    const isProved = branches.length === 0 && !unchecked && this.pool.length > 0;
    return isProved ? { ...gaps, spared: 'its examples and your tests leave nothing uncovered' } : gaps;
  }

  async addInferred(model: Model): Promise<void> {
    const { target, session } = this.desk;
    const { symbol } = this;
    const gaps = await this.gaps();
    if (!goesToModel(symbol) || gaps.spared) return;

    const proposal = await propose(target, model, symbol, gaps);
    if (proposal.status === 'unavailable') this.complete = false;
    if (proposal.status === 'nothing')
      session.emit({
        type: 'debug',
        message: `The model gave nothing for ${symbol.name}: ${proposal.reason}`,
      });
    if (proposal.status !== 'proposed') return;
    const { auto_heal, max_heal_attempts } = session.project.config.tests;
    const [broken] = auto_heal && max_heal_attempts > 0 ? proposal.broken : [];
    const repaired = broken ? await healSyntax(target, model, symbol, broken) : [];
    this.dropped += proposal.broken.length - Math.min(repaired.length, 1);
    await this.add([...proposal.candidates, ...repaired.slice(0, 8)]);
  }

  /** What is worth keeping. Nothing is recorded as `observed` while a finding doubts it. */
  async selection(): Promise<Selection> {
    const { target, person, session } = this.desk;
    const { symbol } = this;
    this.suite ??= measure(
      target,
      this.existing.map((test) => ({ test, symbol })),
    );
    const doubted = (await this.doubts()).length > 0;
    const held = (await readFindings(session.project.root)).flatMap(({ witnesses }) =>
      witnesses.flatMap(({ held }) => (held?.file === symbol.file ? held.test : [])),
    );
    const inputsOf = (test: TestCode) => casesOf(target, test)?.map((found) => inputKey(target, found)) ?? [];
    const disputed = new Set(held.flatMap(inputsOf));
    const allowed = this.pool.filter(
      ({ basis, test, inherited }) =>
        basis !== 'observed' ||
        inherited ||
        ((!doubted || this.undisputed.has(test)) && !inputsOf(test).some((key) => disputed.has(key))),
    );
    return select(target, symbol, allowed, { suite: await this.suite, person });
  }

  private async add(candidates: Candidate[]): Promise<void> {
    const { session, target, past } = this.desk;
    const unseen = ({ test, basis, inherited }: Candidate) => {
      const key = testKey(target, test);
      // A model that expects what was only observed gives the test a better basis, and the gate then keeps just that one.
      const mark = basis === 'observed' && !inherited ? `observed ${key}` : key;
      return !this.seen.has(key) && !this.seen.has(mark) && this.seen.add(mark);
    };
    const fresh = candidates.filter(unseen);
    if (fresh.length === 0) return;
    const { passed, witnesses, dropped } = await triageCandidates(session, target, past, fresh);
    this.dropped += dropped;
    target.runEnvironment.signal?.throwIfAborted();
    if (witnesses.length > 0) await this.desk.record(witnesses);
    const unmeasured = passed.filter(({ strength }) => !strength);
    const strengths = await measure(target, unmeasured);
    this.pool.push(
      ...passed.map((candidate) => ({
        ...candidate,
        strength: candidate.strength ?? (strengths[unmeasured.indexOf(candidate)] as Strength),
      })),
    );
  }

  /** The bugs, likely ones and unanswered changes that are open in the symbol or in what it uses. */
  private async doubts(): Promise<Finding[]> {
    const { session, target } = this.desk;
    const open = (await readFindings(session.project.root)).filter(
      ({ verdict, witnesses }) =>
        verdict === 'bug' || verdict === 'changed' || witnesses.some(({ evidence }) => evidence.seconded),
    );
    const reached = open.length > 0 ? reachOf(target.index.graph, this.symbol) : [];
    const doubts = open.filter(({ file, symbol }) =>
      reached.some((used) => used.file === file && (symbol === '' || used.name === symbol)),
    );
    if (doubts.length > 0) this.complete = false;
    return doubts;
  }
}
