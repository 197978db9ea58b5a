// `ghost generate --all`: writes tests for many files, riskiest first, and keeps count.
import type { FileModel } from '../../contracts/code-model.js';
import type { SummaryEvent } from '../../contracts/events.js';
import type { Finding } from '../../contracts/finding.js';
import type { Candidate } from '../../contracts/generator.js';
import type { Model } from '../../contracts/model.js';
import { recordCoverage } from '../../coverage/history.js';
import { isInShard, type Shard, saveShard } from '../../coverage/shards.js';
import { type FileSurvey, type Survey, sumCoverage, withCovered } from '../../coverage/survey.js';
import { headCommit } from '../../project/git.js';
import { historyPath } from '../../state/coverage-run.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import { noteUnfinished } from '../../state/written.js';
import type { Session } from '../session.js';
import { type TakenSurvey, takeSurvey } from '../survey/take-survey.js';
import { writeInTurn } from '../write/write-in-turn.js';
import { planWrite } from '../write/write-lane.js';
import type { WriteRequest } from '../write/write-tests.js';
import { estimate } from './estimate.js';
import { type BackfillJob, planJobs } from './plan.js';
import { withdrawDisturbing } from './withdraw.js';

export interface BackfillOptions {
  /** In files. */
  limit?: number;
  targetCoverage?: number;
  shard?: Shard;
  dryRun?: boolean;
}

interface BackfillRun extends BackfillOptions {
  signal?: AbortSignal;
  onError(error: unknown): void;
  isBudgetSpent(): boolean;
}

/** Each file's work is saved as it ends. */
export class Backfill {
  private readonly started = performance.now();
  private readonly counts = { files: 0, kept: 0, held: 0, tokens: 0 };
  /** The asked files, with what the new tests are known to add in their own file. */
  private readonly expected: Map<string, FileSurvey>;
  private stopped: SummaryEvent['stopped'];

  private constructor(
    private readonly session: Session,
    private readonly options: BackfillRun,
    private readonly before: TakenSurvey,
    private readonly jobs: BackfillJob[],
    asked: FileSurvey[],
    /** For each file so far, how many symbols are left with no test. */
    private readonly skipped: number[],
  ) {
    this.expected = new Map(asked.map((survey) => [survey.file, survey]));
  }

  static async plan(session: Session, requests: WriteRequest[], options: BackfillRun): Promise<Backfill> {
    const files = new Set(requests.map(({ file }) => file));
    const before = await measure(session, options.shard ? undefined : [...files], options.signal);
    if (before.files.some(({ source }) => source === 'graph'))
      session.emit({ type: 'notice', message: before.notes.join('\n') });
    const skipped: number[] = [];
    const onSkipped = (count: number) => void skipped.push(count);
    const jobs = await planJobs(session, requests, before, { ...options, onSkipped });
    const asked = before.files.filter(({ file }) => files.has(file));
    return new Backfill(session, options, before, jobs, asked, skipped);
  }

  async estimate(): Promise<void> {
    const { limit } = this.options;
    const jobs = this.isAtTarget() ? [] : this.jobs.slice(0, limit);
    this.session.emit(await estimate(this.session, jobs, sumCoverage([...this.expected.values()])));
  }

  async run(): Promise<void> {
    const { session, options, counts } = this;
    const jobs = this.jobs.slice(0, options.limit);
    if (jobs.length < this.jobs.length) this.stopped = 'limit';
    const hasBudget = session.model && session.project.config.ai.max_tokens_per_day !== undefined;
    let message = 'Writing tests';
    const emit: Session['emit'] = (event) => {
      if (event.type === 'progress') message = event.message;
      else session.emit(event);
      if (event.type !== 'debug' && event.type !== 'skipped')
        session.emit({ type: 'progress', message, done: counts.files, total: jobs.length });
    };
    const requests = jobs.map(({ request }) => ({
      ...request,
      isBackfill: true,
      onKept: (kept: Candidate[]) => this.countKept(request, kept),
    }));
    await writeInTurn(
      { ...session, emit, model: session.model && this.countTokens(session.model) },
      requests,
      options.onError,
      {
        // A file that is begun is finished, so a run that must stop in time begins one at a time.
        atOnce: options.targetCoverage !== undefined || hasBudget ? 1 : undefined,
        stops: () => this.shouldStop(),
        onDone: (request) => this.finish(request),
      },
    );
  }

  /** Measures again if tests were written. `findings` are the open ones in the asked files. */
  async sumUp(findings: Finding[]): Promise<void> {
    const { session, options, counts, before } = this;
    const { shard } = options;
    const { root } = session.project;
    const own = (survey: Survey) => survey.files.filter(({ file }) => this.expected.has(file));
    const after = await this.measureGreen();
    if (!shard && after.isWhole)
      for (const survey of [before, after])
        await recordCoverage(historyPath(root), survey, { commit: await headCommit(root) }).catch(
          options.onError,
        );
    const { kept, tokens } = counts;
    const results =
      shard &&
      (await saveShard(root, {
        ...shard,
        stamp: before.stamp,
        before: before.files,
        after: after.files,
        kept,
        tokens,
        findings,
        unchecked: (await readUncheckedSymbols(root)).filter(({ file }) => isInShard(file, shard)),
      }));
    session.emit({
      type: 'summary',
      ...counts,
      skipped: this.skipped.reduce((sum, count) => sum + count, 0),
      left: this.jobs.length - counts.files,
      stopped: this.stopped ?? (options.isBudgetSpent() ? 'budget' : undefined),
      before: sumCoverage(own(before)),
      after: sumCoverage(counts.held > 0 ? [...this.expected.values()] : own(after)),
      findings: findings.length,
      bugs: findings.filter(({ verdict }) => verdict === 'bug').length,
      results,
      ms: Math.round(performance.now() - this.started),
    });
  }

  /** If anything fails that did not before, the tests that cause it are withdrawn first. */
  private async measureGreen(): Promise<TakenSurvey> {
    const { session, options, counts, before } = this;
    const files = options.shard ? undefined : [...this.expected.keys()];
    const after = await measure(session, files, options.signal);
    const known = new Set([...before.failing, ...before.problems]);
    const isWorse = [...after.failing, ...after.problems].some((fault) => !known.has(fault));
    if (!isWorse || counts.kept === 0) return after;
    const withdrawn = await withdrawDisturbing(session, this.jobs, options);
    counts.kept -= withdrawn;
    return withdrawn > 0 ? measure(session, files, options.signal) : after;
  }

  private shouldStop(): boolean {
    if (this.isAtTarget()) this.stopped = 'target';
    else if (this.options.isBudgetSpent()) this.stopped = 'budget';
    else return false;
    return true;
  }

  private isAtTarget(): boolean {
    const { targetCoverage } = this.options;
    return targetCoverage !== undefined && sumCoverage([...this.expected.values()]).percent >= targetCoverage;
  }

  private countKept({ file, delivery }: WriteRequest, kept: Candidate[]): void {
    const taken = new Set(kept.flatMap(({ strength }) => strength?.branches ?? []));
    const isTaken = (id: number) => taken.has(id);
    const survey = this.expected.get(file);
    if (survey) this.expected.set(file, withCovered(survey, isTaken));
    this.counts[delivery === 'review' ? 'held' : 'kept'] += kept.length;
  }

  private async finish(request: WriteRequest): Promise<void> {
    const { session, options } = this;
    const source = session.index.graph.file(request.file) as FileModel;
    const prospect = await planWrite(session, source, { ...request, force: false }).catch(() => undefined);
    // What the budget cut short is the first to go on with.
    const isStuck = typeof prospect?.due !== 'string' && !options.isBudgetSpent();
    await noteUnfinished(session.project.root, request.file, isStuck ? source.codeHash : undefined);
    this.counts.files++;
  }

  private countTokens(model: Model): Model {
    return {
      ask: async (request) => {
        const reply = await model.ask(request);
        if (reply.status === 'answered') this.counts.tokens += reply.tokens.input + reply.tokens.output;
        return reply;
      },
    };
  }
}

/** Never from a report, which could not tell the coverage afterwards. */
function measure(session: Session, files: string[] | undefined, signal?: AbortSignal) {
  return takeSurvey(session, { files, reports: 'none', run: true, signal });
}
