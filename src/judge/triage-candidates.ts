// The fate of each new test: it passes, is healed, is dropped, or is held in a finding.

import type { Emit } from '../contracts/events.js';
import type { FailingTest } from '../contracts/finding.js';
import type { Candidate } from '../contracts/generator.js';
import type { Model } from '../contracts/model.js';
import type { Project } from '../contracts/project.js';
import type { Failure } from '../contracts/results.js';
import { formatFailure } from '../contracts/results.js';
import type { Versions } from '../contracts/versions.js';
import { describeFix } from '../conventions/lesson.js';
import { droppedEvent } from '../gate/dropped.js';
import { findObjection } from '../gate/inspect.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { toObservedTest } from '../generate/observe.js';
import { createRedactor } from '../project/secrets.js';
import type { CalledCase } from '../runners/try-out.js';
import { tryOut, writeTestFile } from '../runners/try-out.js';
import { dismissals } from '../state/findings.js';
import { noteLesson } from '../state/lessons.js';
import { readCases } from '../suite/identity.js';
import type { Examined } from './evidence/examined.js';
import { traceOrigin } from './evidence/examined.js';
import type { FailedCall } from './evidence/from-calls.js';
import { examineCalls } from './evidence/from-calls.js';
import { conclude } from './judge.js';
import { heal } from './model/heal.js';
import { Questions } from './model/questions.js';
import type { HealScope } from './model/same-promise.js';
import { vote } from './model/vote.js';
import type { Decision } from './rules.js';
import { decide, undecided } from './rules.js';

export interface Triaged {
  passed: Candidate[];
  /** Failures that are not the test's fault, or may not be. */
  failingTests: FailingTest[];
  dropped: number;
}

/** Without a model, nothing is put to the vote or healed. */
export interface TriageOptions {
  model: Model | undefined;
  emit: Emit;
}

interface Attempt {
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

/** `versions` has the earlier version of the source file. */
export async function triageCandidates(
  options: TriageOptions,
  target: InstrumentedSource,
  versions: Versions,
  candidates: Candidate[],
): Promise<Triaged> {
  const triage = new Triage(options, target, versions);
  let attempts = candidates.map((candidate) => ({ candidate, heals: 0 }));
  while (attempts.length > 0) attempts = await triage.runRound(attempts);
  return triage.result;
}

class Triage {
  readonly result: Triaged = { passed: [], failingTests: [], dropped: 0 };
  private readonly project: Project;
  private votes = 0;
  private healedTests = 0;

  constructor(
    private readonly options: TriageOptions,
    private readonly target: InstrumentedSource,
    private readonly versions: Versions,
  ) {
    this.project = target.runEnvironment.project;
  }

  /** Gives the tests that came out of this round changed, and need another. */
  async runRound(attempts: Attempt[]): Promise<Attempt[]> {
    const { target } = this;
    const allowed: Attempt[] = [];
    for (const attempt of attempts) {
      const objection = findObjection(target, attempt.candidate);
      if (objection) this.drop(attempt.candidate, objection);
      else allowed.push(attempt);
    }
    const tests = allowed.map(({ candidate }) => candidate.test);
    const tried = await tryOut(target, tests, target.worker);

    const next: Attempt[] = [];
    const failed: { attempt: Attempt; call: FailedCall }[] = [];
    for (const [at, attempt] of allowed.entries()) {
      const first = tried[at];
      if (first?.status !== 'failed') {
        if (attempt.lesson) await this.learn(attempt.lesson);
        this.result.passed.push(attempt.candidate);
        continue;
      }
      const { raisedInTest } = traceOrigin(target.index, first.failure);
      const parts = raisedInTest ? [] : this.split(attempt.candidate);
      if (parts.length > 1) next.push(...parts.map((candidate) => ({ ...attempt, candidate })));
      else failed.push({ attempt, call: { ...attempt.candidate, first } });
    }

    const examined = await examineCalls(
      target,
      failed.map(({ call }) => call),
      this.versions,
    );
    for (const [at, { attempt }] of failed.entries()) {
      const changed = await this.decideFate(attempt, examined[at] as Examined);
      if (changed) next.push(changed);
    }
    return next;
  }

  /** One wrong assertion must not cost the right ones beside it. */
  private split(candidate: Candidate): Candidate[] {
    const { syntax, placement } = this.target;
    return (readCases(this.target, candidate.test) ?? []).map((found, at) => ({
      ...candidate,
      case: found,
      test: syntax.fromCase(`${candidate.test.name} ${at + 1}`, found, placement.dialect),
    }));
  }

  private async decideFate(attempt: Attempt, examined: Examined): Promise<Attempt | undefined> {
    const { candidate } = attempt;
    const { failure } = examined.evidence;
    if (await dismissals.read(this.project.root, examined.test.key)) return undefined;

    const decision = decide(examined.evidence);
    if (decision?.verdict === 'flaky') return this.drop(candidate, 'its reruns disagree');
    if (decision?.verdict === 'test-mistake')
      return this.heal(attempt, failure, {
        may: 'call',
        error: failure.message,
        misnames: this.target.syntax.misnames,
      });
    if (decision) return this.hold(examined, decision);
    if (candidate.basis === 'observed') return this.drop(candidate, formatFailure(failure));
    return this.askModel(attempt, examined);
  }

  /** For a model's test that the rules leave open. */
  private async askModel(attempt: Attempt, examined: Examined): Promise<Attempt | undefined> {
    const { model } = this.options;
    const { candidate } = attempt;
    const { evidence, account } = examined;
    const hasFinding = this.result.failingTests.length > 0;
    const isOutOfVotes = this.votes++ >= mostVotes;
    if (!model || !this.project.config.tests.use_judge || hasFinding) return this.hold(examined, undecided);
    if (isOutOfVotes) return this.drop(candidate, 'the model was wrong about the other inputs too');

    const questions = new Questions(this.target, model, candidate.symbol);
    const ballot = await vote(questions, this.target, {
      ...candidate,
      failure: evidence.failure,
      now: account.now,
    });
    const { votes } = ballot;
    if (ballot.verdict === 'bug') {
      const voted = { ...examined, account: { ...account, votes, quote: ballot.quote } };
      return this.hold(voted, { verdict: 'bug', ground: 'voted-bug' });
    }
    if (ballot.verdict === 'unsure') {
      const { seconded } = ballot;
      return this.hold(
        { ...examined, evidence: { ...evidence, seconded }, account: { ...account, votes } },
        undecided,
      );
    }
    if (ballot.cause === 'mock-fault') return this.heal(attempt, evidence.failure, { may: 'set-up' });
    if (!account.now) return this.heal(attempt, evidence.failure, { may: 'expectation' });
    return this.keepAsObserved(attempt, account.now);
  }

  /** The input was good and only the value a guess, so the code supplies the value, and no model is needed. */
  private keepAsObserved(attempt: Attempt, now: CalledCase): Attempt | undefined {
    const { symbol } = attempt.candidate;
    const given = now.case.expression.replace(/^[^(]*\(|\)$/g, '');
    const title = `${symbol.name} with ${given || 'no arguments'}`;
    const kept =
      this.project.config.tests.auto_heal && toObservedTest(this.target, symbol, title, now.case, now.result);
    if (!kept) return this.drop(attempt.candidate, 'nothing supports what it expects');
    return { ...attempt, candidate: { ...kept, healed: true } };
  }

  private async heal(
    { candidate, heals, mended }: Attempt,
    failure: Failure,
    scope: HealScope,
  ): Promise<Attempt | undefined> {
    const { model } = this.options;
    const { auto_heal, max_heal_attempts } = this.project.config.tests;
    const description = formatFailure(failure);
    let problem = description;
    // Asked the same again, a model gives the same answer, unless it hears that this did not help.
    if (problem === mended) problem += '\nYour last fix did not change this. Try something else.';
    if (!model || !auto_heal || candidate.basis !== 'inferred') return this.drop(candidate, problem);
    if (heals === 0 && this.healedTests++ >= mostHealedTests) return this.drop(candidate, problem);

    for (let used = heals; used < max_heal_attempts; used++) {
      const healing = await heal(this.target, model, candidate, problem, scope);
      if (healing.status === 'no-model') break;
      if (healing.status === 'healed') {
        // A corrected expectation is what the code gave, and must not reach a writer.
        const lesson =
          scope.may === 'expectation' ? undefined : this.drawLesson(failure, candidate, healing.candidate);
        return { candidate: healing.candidate, heals: used + 1, mended: description, lesson };
      }
      problem = `${description}\nAn earlier fix was refused: ${healing.reason}.`;
    }
    return this.drop(candidate, problem);
  }

  private drawLesson(failure: Failure, before: Candidate, after: Candidate): string | undefined {
    const problem = failure.kind === 'error' ? formatFailure(failure) : 'A failed check';
    return describeFix(
      problem,
      writeTestFile(this.target, [before.test]),
      writeTestFile(this.target, [after.test]),
    );
  }

  private learn(text: string): Promise<void> {
    return noteLesson(this.project.root, {
      language: this.target.language.id,
      packageDir: this.target.runEnvironment.toolchain.packageDir,
      learntAt: new Date().toISOString(),
      text: createRedactor(this.project)(text),
    });
  }

  private hold(examined: Examined, decision: Decision): undefined {
    this.result.failingTests.push(conclude(examined, decision));
  }

  private drop(candidate: Candidate, reason: string): undefined {
    this.result.dropped++;
    this.options.emit(droppedEvent(candidate, reason.slice(0, 300)));
  }
}
