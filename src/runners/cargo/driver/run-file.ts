// Runs the tests of one Rust file.
import type { TestId } from '../../../contracts/results.js';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { isTrial } from '../../../project/ghost-files.js';
import type { DriverReport } from '../../driver/job.js';
import { isSelected } from '../../driver/job.js';
import type { BuildContext, Programs } from './build.js';
import type { CargoDetails, TestProgram } from './cargo.js';
import { listTests, type Run, runTests, runWhole } from './run-tests.js';
import { isTestCode, SourceFile } from './source-file.js';
import { type Crate, holds, locate } from './targets.js';

/** Runs the tests that are written in a file, in each program that has them. */
export class FileRunner {
  private readonly listed = new Map<Crate, Awaited<ReturnType<typeof listTests>>>();

  constructor(
    private readonly context: BuildContext,
    private readonly programs: Programs,
    private readonly details: CargoDetails,
    private readonly report: DriverReport,
  ) {}

  async run(file: string): Promise<void> {
    const { report, programs } = this;
    report.send({ type: 'start', file });
    for (const { error, ...test } of programs.removed.filter((one) => one.file === file && isSelected(one)))
      report.send({ type: 'result', ...test, status: 'failed', error: { assertion: false, ...error } });
    for (const [crate, launch] of programs.launches)
      if (holds(crate, file)) await this.runCrate(crate, launch, file);
  }

  private async runCrate(crate: Crate, launch: TestProgram, file: string): Promise<void> {
    const run = this.describeRun(crate, launch, file);
    const isAsked = (name: string) => isSelected(this.toTestId(crate, file, name));
    if (this.details.ownHarnesses.includes(crate.name.replaceAll('-', '_')))
      return file === crate.root && isAsked(crate.name) ? runWhole(run, crate.name) : undefined;
    const all = this.listed.get(crate) ?? (await listTests(launch, run.limitMs));
    this.listed.set(crate, all);
    if (!Array.isArray(all)) return run.onFailure(all);
    const names = all.filter((name) => locate(crate, name).file === file && isAsked(name));
    const conditioned = conditionsByName(file);
    const left = await runTests(
      run,
      names.filter((name) => !conditioned.get(name)),
    );
    if (left.length > 0) {
      const reason = `Two tests hung, so ${left.length} more did not run, from ${left[0]} on.\nMend or ignore those that hang.`;
      this.report.send({ type: 'left-out', file, reason, excused: false });
    }
    for (const name of names) {
      const conditions = conditioned.get(name);
      // No one reads these failures, and a backtrace takes longer than the test.
      const env = { ...run.env, ...conditions?.env, RUST_BACKTRACE: '0' };
      if (conditions) await runTests({ ...run, env, limitMs: conditions.limitMs ?? run.limitMs }, [name]);
    }
  }

  private toTestId(crate: Crate, file: string, fullName: string): TestId {
    const isShared = this.context.crates.filter((one) => one.hasTests && holds(one, file)).length > 1;
    const { name, suite } = locate(crate, fullName);
    return { file, name, suite: isShared ? [crate.name, ...suite] : suite };
  }

  private describeRun(crate: Crate, launch: TestProgram, file: string): Run {
    const { context, report } = this;
    const identify = (fullName: string) => this.toTestId(crate, file, fullName);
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
