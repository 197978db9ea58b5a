// Asks Gradle how the project is built.
import { join, resolve } from 'node:path';
import { shipped } from '../../../../project/shipped.js';
import { execute } from '../../../driver/execute.js';
import type { DriverJob } from '../../../driver/job.js';
import { readLines, temporaryFolder } from '../files.js';
import { exclusively, toolFolder } from '../store.js';
import { type JvmDetails, ownCommand, quickStart, Unbuildable, type Unit } from '../unit.js';

const otherJdk =
  /Cannot find a Java installation|No (matching|compatible) toolchains|requires JVM \d+|Unsupported class file major version/;

/** Every project of the build. */
export async function askGradle(job: DriverJob<JvmDetails>): Promise<Unit[]> {
  const { program, repository, gradleCaches, top, jdk } = job.details;
  const home = toolFolder(job, program);
  const scratch = temporaryFolder();
  const description = join(scratch, 'units');
  const jvm = [...quickStart, '-Xmx1g', `-Djava.io.tmpdir=${process.env.TMPDIR}`];
  const args = [
    ...['--offline', '--no-daemon', '--continue', '--quiet', '--console=plain'],
    ...['--init-script', shipped('runners/junit/sandboxed/describe.gradle')],
    ...[
      'parallel',
      'configureondemand',
      'caching',
      'configuration-cache',
      'unsafe.configuration-cache',
      'isolated-projects',
      'unsafe.isolated-projects',
      'vfs.watch',
    ].map((name) => `-Dorg.gradle.${name}=false`),
    // A build may be set to fail on what is deprecated, as some of the init script is.
    '-Dorg.gradle.warning.mode=none',
    // The sandbox may hide the JDK that gradle.properties names.
    `-Dorg.gradle.java.home=${jdk.home}`,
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
  const failure = parseFailure(output);
  if (units.length > 0)
    return units.map((unit) => (ok ? unit : { ...unit, unmade: [...unit.unmade, failure] }));
  if (!ok) throw new Unbuildable(failure, findRemedy(failure, job.details));
  throw new Unbuildable(
    'No project of this build has the `java` plugin.',
    'Ghost runs the tests of JVM projects, and not those of Android or Kotlin Multiplatform.',
  );
}

/** Gradle starts with where it failed and ends with why, and a finding shows the first line. */
export function parseFailure(output: string): string {
  const failure = /What went wrong:\n([\s\S]*?)\n\* Try:/.exec(output)?.[1] ?? output;
  const causes = Array.from(failure.matchAll(/^\s*> (.*)/gm), ([, cause = '']) => cause);
  const cause = causes.find((one) => otherJdk.test(one)) ?? causes.at(-1);
  return cause ? `${cause}\n${failure}` : failure;
}

export function findRemedy(failure: string, details: JvmDetails): string {
  if (otherJdk.test(failure))
    return `This build needs another JDK than ${details.jdk.version}, and the sandbox hides those in your home folder. Point JAVA_HOME at the one that it needs.`;
  return `Run \`${ownCommand(details)}\`, which also downloads what Ghost needs to build offline, and fix what it reports. If it passes, the build needs a Gradle of 6.2 or later, or something from ~/.gradle/gradle.properties or ~/.gradle/init.d, which the sandbox hides.`;
}
