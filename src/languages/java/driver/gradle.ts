import { join, resolve } from 'node:path';
import { shipped } from '../../../project/shipped.js';
import { execute } from '../../common/driver/execute.js';
import type { Job } from '../../common/driver/job.js';
import { readLines, temporaryFolder } from './files.js';
import { exclusively } from './store.js';
import { toolFolder } from './tools.js';
import { type Details, quickStart, Unbuildable, type Unit } from './unit.js';

/** Every project of the build. */
export async function askGradle(job: Job<Details>): Promise<Unit[]> {
  const { program, repository, gradleCaches, top, jdk } = job.details;
  const [home, scratch] = [toolFolder(job, program), temporaryFolder()];
  const description = join(scratch, 'units');
  const jvm = [...quickStart, '-Xmx1g', `-Djava.io.tmpdir=${process.env.TMPDIR}`];
  const args = [
    ...['--offline', '--no-daemon', '--continue', '--quiet', '--console=plain'],
    ...['--init-script', shipped('languages/java/sandboxed/describe.gradle')],
    ...[
      'parallel',
      'configureondemand',
      'caching',
      'configuration-cache',
      'unsafe.configuration-cache',
      'unsafe.isolated-projects',
      'vfs.watch',
    ].map((name) => `-Dorg.gradle.${name}=false`),
    `-Dorg.gradle.jvmargs=${jvm.join(' ')}`,
    `-Dmaven.repo.local=${repository}`,
    '-Pkotlin.compiler.execution.strategy=in-process',
    `-PghostDescription=${description}`,
    ...[':ghostMake', 'ghostDescribe'],
  ];
  const env = {
    JAVA_HOME: jdk.home,
    // With the options that it would give a daemon, Gradle starts none.
    GRADLE_OPTS: jvm.join(' '),
    GRADLE_USER_HOME: join(home, 'gradle'),
    GRADLE_RO_DEP_CACHE: gradleCaches,
  };
  // Gradle's own locks are handed over through the network, which sandboxes do not share.
  const { ok, output } = await exclusively(join(home, 'lock'), () =>
    execute(program, args, { cwd: resolve(job.root, top), env }),
  );
  const units = readLines<Unit>(description);
  const failure = /What went wrong:\n([\s\S]*?)\n\* Try:/.exec(output)?.[1] ?? output;
  if (units.length > 0)
    return units.map((unit) => (ok ? unit : { ...unit, unmade: [...unit.unmade, failure] }));
  throw new Unbuildable(
    ok ? 'No project of this build has the `java` plugin.' : failure,
    ok
      ? 'Ghost runs the tests of JVM projects, and not those of Android or Kotlin Multiplatform.'
      : 'Run `gradle test`, which also downloads what Ghost needs to build offline, and fix what it reports.',
  );
}
