import { conditionsIn } from '../../../languages/common/probes/conditions.js';
import { isTrial } from '../../../project/ghost-files.js';
import type { Report } from '../../driver/job.js';
import type { Programs, Site } from './build.js';
import type { Details, Launch } from './cargo.js';
import { listTests, type Run, runTests, runWhole } from './run-tests.js';
import { isTestCode, SourceFile } from './source-file.js';
import { type Crate, holds, locate } from './targets.js';

/** Runs the tests that are written in a file, in each program that has them. */
export class FileRunner {
  private readonly listed = new Map<Crate, Awaited<ReturnType<typeof listTests>>>();

  constructor(
    private readonly site: Site,
    private readonly programs: Programs,
    private readonly details: Details,
    private readonly report: Report,
  ) {}

  async run(file: string): Promise<void> {
    const { report, programs } = this;
    report.send({ type: 'start', file });
    for (const { error, ...test } of programs.removed.filter((one) => one.file === file))
      report.send({ type: 'result', ...test, status: 'failed', error: { assertion: false, ...error } });
    for (const [crate, launch] of programs.launches)
      if (holds(crate, file)) await this.runIn(crate, launch, file);
  }

  private async runIn(crate: Crate, launch: Launch, file: string): Promise<void> {
    const run = this.runOf(crate, launch, file);
    if (this.details.ownHarnesses.includes(crate.name.replaceAll('-', '_')))
      return file === crate.root ? runWhole(run, crate.name) : undefined;
    const all = this.listed.get(crate) ?? (await listTests(launch, run.limitMs));
    this.listed.set(crate, all);
    if (!Array.isArray(all)) return run.onEnd('', { status: 'failed', error: all });
    const names = all.filter((name) => locate(crate, name).file === file);
    const conditioned = conditionsByName(file);
    await runTests(
      run,
      names.filter((name) => !conditioned.get(name)),
    );
    for (const name of names) {
      const conditions = conditioned.get(name);
      // No one reads these failures, and a backtrace takes longer than the test.
      const env = { ...run.env, ...conditions?.env, RUST_BACKTRACE: '0' };
      if (conditions) await runTests({ ...run, env, limitMs: conditions.limitMs ?? run.limitMs }, [name]);
    }
  }

  private runOf(crate: Crate, launch: Launch, file: string): Run {
    const { site, report } = this;
    const isShared = site.crates.filter((one) => one.hasTests && holds(one, file)).length > 1;
    const testOf = (fullName: string) => {
      const { name, suite } = locate(crate, fullName);
      return { file, name, suite: isShared ? [crate.name, ...suite] : suite };
    };
    return {
      ...launch,
      workspace: site.cargo.workspace,
      limitMs: this.details.limitSeconds * 1000,
      isTestCode: (frame) => isTestCode(site.crates, frame),
      onStart: (name) => report.send({ type: 'start', ...testOf(name) }),
      onEnd: (name, outcome) => report.send({ type: 'result', ...testOf(name), ...outcome }),
    };
  }
}

function conditionsByName(file: string): Map<string, ReturnType<typeof conditionsIn>> {
  if (!isTrial(file)) return new Map();
  const { tests, text } = new SourceFile(file);
  return new Map(tests.map(({ name, start, end }) => [name, conditionsIn(text.slice(start, end))]));
}
