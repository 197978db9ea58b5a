// Runs the tests of Rust files.
import type { TestId } from '../../../contracts/results.js';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { groupBy } from '../../../project/collections.js';
import { isTrial } from '../../../project/ghost-files.js';
import type { DriverReport } from '../../driver/job.js';
import { isSelected } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { BuildContext, Programs } from './build.js';
import type { CargoDetails, TestProgram } from './cargo.js';
import { listTests, type Run, runTests, runWhole } from './run-tests.js';
import { isTestCode, SourceFile } from './source-file.js';
import { type Crate, holds, locate } from './targets.js';

/** Takes a test's full name. */
type Identify = (fullName: string) => TestId;

/** Runs the tests that are written in some files, in each program that has them. */
export class FileRunner {
  constructor(
    private readonly context: BuildContext,
    private readonly programs: Programs,
    private readonly details: CargoDetails,
    private readonly report: DriverReport,
  ) {}

  async run(files: string[]): Promise<void> {
    const { report, programs } = this;
    for (const file of files) report.send({ type: 'start', file });
    for (const { error, ...test } of programs.removed)
      if (files.includes(test.file) && isSelected(test))
        report.send({ type: 'result', ...test, status: 'failed', error: { assertion: false, ...error } });
    for (const [crate, launch] of programs.launches) {
      const held = files.filter((file) => holds(crate, file));
      if (held.length > 0) await this.runCrate(crate, launch, held);
    }
  }

  private async runCrate(crate: Crate, launch: TestProgram, files: string[]): Promise<void> {
    if (this.details.ownHarnesses.includes(crate.name.replaceAll('-', '_'))) {
      const identify = (name: string) => this.toTestId(crate, crate.root, name);
      if (files.includes(crate.root) && isSelected(identify(crate.name)))
        await runWhole(this.describeRun(launch, identify, crate.root), crate.name);
      return;
    }
    const all = await listTests(launch, this.details.limitSeconds * 1000);
    if (!Array.isArray(all)) {
      for (const file of files) this.report.failFile(file, all);
      return;
    }
    const identify = (name: string) => this.toTestId(crate, locate(crate, name).file, name);
    const asked = all.filter((name) => files.includes(identify(name).file) && isSelected(identify(name)));
    const conditioned = new Map(files.flatMap((file) => [...conditionsByName(file)]));
    const run = this.describeRun(launch, identify, files[0] ?? '');
    await this.runTogether(
      run,
      asked.filter((name) => !conditioned.get(name)),
      identify,
    );
    for (const name of asked) {
      const conditions = conditioned.get(name);
      // No one reads these failures, and a backtrace takes longer than the test.
      const env = { ...run.env, ...conditions?.env, RUST_BACKTRACE: '0' };
      if (conditions) await runTests({ ...run, env, limitMs: conditions.limitMs ?? run.limitMs }, [name]);
    }
  }

  /** In one process, as cargo runs them. Hangs cost only the files that have them their other tests. */
  private async runTogether(run: Run, names: string[], identify: Identify): Promise<void> {
    const findFile = (name: string) => identify(name).file;
    const hung = new Set<string>();
    let failure: RunnerError | undefined;
    const onEnd: Run['onEnd'] = (name, outcome) => {
      if (outcome.error?.timeout) hung.add(findFile(name));
      run.onEnd(name, outcome);
    };
    const onFailure = (error: RunnerError) => {
      failure = error;
    };
    const left = await runTests({ ...run, onEnd, onFailure }, names);
    if (failure) await this.blameFailureAtExit(run, groupBy(names, findFile), failure);
    for (const [file, lost] of groupBy(left, findFile)) {
      const reason = `Two tests hung, so ${lost.length} more did not run, from ${lost[0]} on.\nMend or ignore those that hang.`;
      if (hung.has(file)) this.report.send({ type: 'left-out', file, reason, excused: false });
    }
    const others = left.filter((name) => !hung.has(findFile(name)));
    if (others.length > 0) await this.runTogether(run, others, identify);
  }

  /** Fails each file whose tests cause it by themselves, or else the first. */
  private async blameFailureAtExit(
    run: Run,
    byFile: Map<string, string[]>,
    error: RunnerError,
  ): Promise<void> {
    const { report } = this;
    const failuresBefore = report.failures;
    for (const [file, names] of byFile.size > 1 ? byFile : []) {
      const onFailure = (own: RunnerError) => report.failFile(file, own);
      await runTests({ ...run, onStart() {}, onEnd() {}, onFailure }, names);
    }
    const [first = ''] = byFile.keys();
    if (report.failures === failuresBefore) report.failFile(first, error);
  }

  private toTestId(crate: Crate, file: string, fullName: string): TestId {
    const isShared = this.context.crates.filter((one) => one.hasTests && holds(one, file)).length > 1;
    const { name, suite } = locate(crate, fullName);
    return { file, name, suite: isShared ? [crate.name, ...suite] : suite };
  }

  private describeRun(launch: TestProgram, identify: Identify, file: string): Run {
    const { context, report } = this;
    return {
      ...launch,
      workspace: context.cargo.workspace,
      limitMs: this.details.limitSeconds * 1000,
      isTestCode: (frame) => isTestCode(context.crates, frame),
      onStart: (name) => report.send({ type: 'start', ...identify(name) }),
      onEnd: (name, outcome) => report.send({ type: 'result', ...identify(name), ...outcome }),
      onFailure: (error) => report.failFile(file, error),
    };
  }
}

function conditionsByName(file: string): Map<string, ReturnType<typeof readEnterComment>> {
  if (!isTrial(file)) return new Map();
  const { tests, text } = new SourceFile(file);
  return new Map(tests.map(({ name, start, end }) => [name, readEnterComment(text.slice(start, end))]));
}
