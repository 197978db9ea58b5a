import type { Witness } from '../contracts/finding.js';
import type { Candidate } from '../contracts/generator.js';
import { lessonFrom } from '../conventions/lesson.js';
import { objectionTo } from '../gate/inspect.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { observed } from '../generate/observe.js';
import type { Session } from '../pipeline/session.js';
import { createRedactor } from '../project/secrets.js';
import { describe } from '../runners/process/describe-failure.js';
import { fileOf, tryOut } from '../runners/try-out.js';
import { dismissals } from '../state/findings.js';
import { noteLesson } from '../state/lessons.js';
import { casesOf } from '../suite/identity.js';
import { type Examined, examine, originOf, type Suspect } from './evidence.js';
import { heal } from './heal.js';
import type { Past } from './past.js';
import { decide } from './rules.js';
import type { Licence } from './same-promise.js';
import { vote } from './vote.js';
import { type Judged, witnessKey, witnessOf } from './witness.js';

export interface Settled {
  passed: Candidate[];
  /** Failures that are not the test's fault, or may not be. */
  witnesses: Witness[];
  dropped: number;
}

interface Entry {
  candidate: Candidate;
  heals: number;
  /** The failure that the last heal was to mend. */
  mended?: string;
  /** What that heal teaches, if the test now passes. */
  lesson?: string;
}

/** Votes and heals for one symbol cost tokens; one finding on it is enough to make a person look. */
export const mostVotes = 3;
export const mostHealedTests = 4;

/** Runs candidates until each has passed, been dropped, or become a witness. Each meets its own fate. */
export async function settle(
  session: Session,
  target: InstrumentedSource,
  past: Past,
  candidates: Candidate[],
): Promise<Settled> {
  const settling = new Settling(session, target, past);
  let entries = candidates.map((candidate) => ({ candidate, heals: 0 }));
  while (entries.length > 0) entries = await settling.round(entries);
  return settling.settled;
}

class Settling {
  readonly settled: Settled = { passed: [], witnesses: [], dropped: 0 };
  private votes = 0;
  private healedTests = 0;

  constructor(
    private readonly session: Session,
    private readonly target: InstrumentedSource,
    private readonly past: Past,
  ) {}

  /** Gives the tests that came out of this round changed, and need another. */
  async round(entries: Entry[]): Promise<Entry[]> {
    const { target } = this;
    const allowed = entries.filter(({ candidate }) => {
      const objection = objectionTo(target, candidate);
      if (objection) this.drop(candidate, objection);
      return !objection;
    });
    const tried = await tryOut(
      target,
      allowed.map(({ candidate }) => candidate.test),
      target.worker,
    );
    const next: Entry[] = [];
    const failed: (Entry & { suspect: Suspect })[] = [];
    for (const [at, entry] of allowed.entries()) {
      const first = tried[at];
      const parts =
        first?.status === 'failed' && !originOf(target.index, first.failure).raisedInTest
          ? this.split(entry.candidate)
          : [];
      if (first?.status !== 'failed' && entry.lesson) await this.remember(entry.lesson);
      if (first?.status !== 'failed') this.settled.passed.push(entry.candidate);
      else if (parts.length > 1) next.push(...parts.map((candidate) => ({ ...entry, candidate })));
      else failed.push({ ...entry, suspect: { ...entry.candidate, first, fresh: true } });
    }
    const examined = await examine(
      target,
      this.past,
      failed.map(({ suspect }) => suspect),
    );
    for (const [at, entry] of failed.entries()) {
      const changed = await this.judge(entry, examined[at] as Examined);
      if (changed) next.push(changed);
    }
    return next;
  }

  /** One wrong assertion must not cost the right ones beside it. */
  private split(candidate: Candidate): Candidate[] {
    const { syntax, placement } = this.target;
    return (casesOf(this.target, candidate.test) ?? []).map((found, at) => ({
      ...candidate,
      case: found,
      test: syntax.fromCase(`${candidate.test.name} ${at + 1}`, found, placement.dialect),
    }));
  }

  private async judge(entry: Entry, examined: Examined): Promise<Entry | undefined> {
    const { project, model } = this.session;
    const { candidate } = entry;
    if (await dismissals.read(project.root, witnessKey(this.target, candidate.symbol.name, candidate.test)))
      return undefined;
    const decision = decide(examined.evidence);
    if (decision?.verdict === 'flaky') return this.drop(candidate, 'its reruns disagree');
    if (decision?.verdict === 'test-mistake')
      return this.heal(entry, examined, {
        may: 'call',
        error: examined.evidence.failure.message,
        misnames: this.target.syntax.misnames,
      });
    if (decision) return this.hold(examined, decision);
    if (candidate.basis === 'observed') return this.drop(candidate, describe(examined.evidence.failure));
    const doubted = this.settled.witnesses.length > 0;
    const spent = this.votes++ >= mostVotes;
    if (!model || !project.config.tests.use_judge || doubted)
      return this.hold(examined, { verdict: 'unsure', ground: 'open' });
    if (spent) return this.drop(candidate, 'the model was wrong about the other inputs too');

    const ballot = await vote(this.target, model, examined);
    if (ballot.verdict === 'bug') return this.hold(examined, { ...ballot, ground: 'voted-bug' });
    if (ballot.verdict === 'unsure') return this.hold(examined, { ...ballot, ground: 'open' });
    if (ballot.cause === 'mock-fault') return this.heal(entry, examined, { may: 'set-up' });
    if (!examined.now) return this.heal(entry, examined, { may: 'expectation' });
    // The input was good and only the value a guess, so the code supplies the value, and no model is needed.
    const title = `${candidate.symbol.name} with ${examined.now.case.expression.replace(/^[^(]*\(|\)$/g, '') || 'no arguments'}`;
    const kept =
      project.config.tests.auto_heal &&
      observed(this.target, candidate.symbol, title, examined.now.case, examined.now.result);
    return kept
      ? { ...entry, candidate: { ...kept, healed: true } }
      : this.drop(candidate, 'nothing supports what it expects');
  }

  private async heal(
    { candidate, heals, mended }: Entry,
    { evidence }: Examined,
    licence: Licence,
  ): Promise<Entry | undefined> {
    const { model, project } = this.session;
    const { auto_heal, max_heal_attempts } = project.config.tests;
    let problem = describe(evidence.failure);
    // Asked the same again, a model gives the same answer, unless it hears that this did not help.
    if (problem === mended) problem += '\nYour last fix did not change this. Try something else.';
    const may =
      model &&
      auto_heal &&
      candidate.basis === 'inferred' &&
      (heals > 0 || this.healedTests++ < mostHealedTests);
    for (let used = heals; may && used < max_heal_attempts; used++) {
      const healing = await heal(this.target, model, candidate, problem, licence);
      if (healing.status === 'healed') {
        const mended = describe(evidence.failure);
        const [before = '', after = ''] = [candidate, healing.candidate].map(({ test }) =>
          fileOf(this.target, [test]),
        );
        // A corrected expectation is what the code gave, and must not reach a writer.
        const lesson =
          licence.may === 'expectation'
            ? undefined
            : lessonFrom(evidence.failure.kind === 'error' ? mended : 'A failed check', before, after);
        return { candidate: healing.candidate, heals: used + 1, mended, lesson };
      }
      if (healing.status === 'no-model') break;
      problem = `${describe(evidence.failure)}\nAn earlier fix was refused: ${healing.reason}.`;
    }
    return this.drop(candidate, problem);
  }

  private remember(text: string): Promise<void> {
    const {
      language,
      runEnvironment: { project, toolchain },
    } = this.target;
    const lesson = {
      language: language.id,
      packageDir: toolchain.packageDir,
      learntAt: new Date().toISOString(),
    };
    return noteLesson(project.root, { ...lesson, text: createRedactor(project)(text) });
  }

  private hold(examined: Examined, judged: Judged): undefined {
    this.settled.witnesses.push(witnessOf(this.target, this.past, examined, judged));
  }

  private drop({ test }: Candidate, reason: string): undefined {
    this.settled.dropped++;
    this.session.emit({ type: 'debug', message: `Dropped "${test.name}": ${reason.slice(0, 300)}` });
  }
}
