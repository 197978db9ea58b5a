// In the sandbox: compiles and runs Java and Kotlin tests, as the build tool would.
import { groupBy } from '../../../project/collections.js';
import { isWithin } from '../../../project/folders.js';
import { type DriverJob, type DriverReport, drive, summariseErrors } from '../../driver/job.js';
import { Builder, type BuiltUnit, Uncompiled } from './build.js';
import { describe } from './describe/index.js';
import { launch, launchPath } from './launch.js';
import { Store } from './store.js';
import { type JvmDetails, Unbuildable, type Unit } from './unit.js';

// A JVM takes a locale that the system lacks for plain ASCII, and then cannot open every file.
process.env.GHOST_LOCALE = process.env.LC_ALL ?? '';
delete process.env.LC_ALL;

await drive<JvmDetails>(async (job, files, report) => {
  const store = new Store(job.cache);
  await unlessUnbuildable(files, report, async () => {
    const build = await report.building(() => describe(job, store));
    const findUnit = (file: string) =>
      build.units.find(({ run, sources }) => run && sources.some((folder) => isWithin(file, folder)));
    const builder = new Builder(job, build, store);
    try {
      for (const [unit, own] of groupBy(files, findUnit))
        if (unit) await unlessUnbuildable(own, report, () => runUnit(job, builder, unit, own, report));
    } catch (error) {
      if (!(error instanceof Uncompiled)) throw error;
      report.send({ type: 'uncompiled', ...summariseErrors(error.errors) });
    } finally {
      await report.building(() => builder.close());
    }
  });
});

async function runUnit(
  job: DriverJob<JvmDetails>,
  builder: Builder,
  unit: Unit,
  files: string[],
  report: DriverReport,
): Promise<void> {
  const classpath = await report.building(async () => {
    // Without JUnit every test would look like a mistake.
    const path = unit.problem ? [] : await launchPath(job, unit);
    await builder.make(unit);
    return path;
  });
  const { sources, classes, refused } = builder.built.get(unit) as BuiltUnit;
  for (const file of files) {
    const errors = refused.get(file);
    if (errors) report.refuse(file, { ...summariseErrors(errors), type: 'CompileError' });
  }
  const tests = files
    .filter((file) => !refused.has(file))
    .flatMap((file) => sources.filter(({ path }) => path === file));
  const { run } = unit;
  if (tests.length === 0 || !run) return;
  const all = [...builder.built.values()].flatMap((one) => one.sources);
  for (const some of run.isolates ? tests.map((test) => [test]) : [tests]) {
    const { ok, output } = await launch(job, { run, classpath, tests: some, classes, sources: all });
    if (ok) continue;
    // With no `end` in the report, the crash is laid at the test that was running.
    await builder.close();
    process.stderr.write(`${output}\n`);
    process.exit(1);
  }
}

async function unlessUnbuildable(
  files: string[],
  report: DriverReport,
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Unbuildable)) throw error;
    const cause = error.message.trim().split('\n')[0]?.slice(0, 400);
    for (const file of files)
      report.refuse(file, { message: error.message, frames: [], environment: `${cause}\n${error.remedy}` });
  }
}
