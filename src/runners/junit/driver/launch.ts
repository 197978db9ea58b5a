// Starts the JVM that runs the tests.
import { mkdirSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { isTrial, mayBeGhosts } from '../../../project/ghost-files.js';
import { execute } from '../../driver/execute.js';
import type { DriverJob } from '../../driver/job.js';
import { selectedTests } from '../../driver/job.js';
import type { BuiltUnit } from './build.js';
import { listFiles, matches, temporaryFolder, writeAll } from './files.js';
import type { JvmSource } from './source.js';
import { ownJar } from './store.js';
import { type JvmDetails, ownCommand, quickStart, type RunSettings, Unbuildable, type Unit } from './unit.js';

interface JvmLaunch {
  run: RunSettings;
  classpath: string[];
  tests: JvmSource[];
  classes: BuiltUnit['classes'];
  /** Of every unit, for the frames of a failure. */
  sources: JvmSource[];
}

/** The class path of a run. */
export async function launchPath(job: DriverJob<JvmDetails>, { runtime }: Unit): Promise<string[]> {
  const classpath = [...runtime, ...findPlatformJars(job.details, runtime)];
  const api = classpath.filter((jar) =>
    /^(junit-platform|apiguardian|opentest4j|jspecify)-/.test(basename(jar)),
  );
  return [...classpath, await ownJar(job, ['Launch', 'Reporter', 'Selection', 'Json', 'Probe'], api)];
}

/** Gives the end of what the JVM printed. Launch.java writes to the report itself. */
export async function launch(
  job: DriverJob<JvmDetails>,
  { run, classpath, tests, classes, sources }: JvmLaunch,
): Promise<{ ok: boolean; output: string }> {
  const rows = [
    ...sources.map(({ origin, path }) => ['source', origin, path]),
    ...(run.tags.length > 0 ? [['with', run.tags.join()]] : []),
    ...(run.excludedTags.length > 0 ? [['without', run.excludedTags.join()]] : []),
    ...tests.flatMap(selectionRows),
    ...tests.map((test) => describeTestFile(test, classes, run)),
  ];
  const folder = temporaryFolder();
  const args = [
    ...jvmOptions(run, tests),
    '-cp',
    classpath.join(delimiter),
    'ghost_jvm.Launch',
    job.report,
    join(folder, 'job'),
  ];
  writeAll(folder, [
    ['job', rows.map((row) => row.join('\t')).join('\n')],
    // A class path can be longer than one argument may be.
    ['args', args.map((arg) => JSON.stringify(arg)).join('\n')],
  ]);
  mkdirSync(run.dir, { recursive: true });
  const last: string[] = [];
  const { ok } = await execute(join(job.details.jdk.home, 'bin', 'java'), [`@${join(folder, 'args')}`], {
    cwd: run.dir,
    env: run.env,
    onLine: (line) => last.push(line) > 50 && last.shift(),
  });
  return { ok, output: last.join('\n') };
}

/** A tab or a line break in a name would end its field. */
function selectionRows({ path }: JvmSource): string[][] {
  const titles = selectedTests(path) ?? [];
  return titles.map((title) => ['only', path, ...title.map((part) => part.replace(/[\t\r\n]/g, ' '))]);
}

function jvmOptions({ jvm }: RunSettings, tests: JvmSource[]): string[] {
  const own = jvm.filter((option) => !/^-javaagent:.*jacoco|^-agentlib:jdwp/.test(option));
  const hasCollector = own.some((option) => /^-XX:\+Use\w+GC$/.test(option));
  // Without the optimising compiler, a person's heavy test takes three times as long.
  const areSmall = tests.every(({ path }) => mayBeGhosts(path));
  const isSafe = (option: string) =>
    option.endsWith('GC') ? !hasCollector : areSmall || !option.includes('Tiered');
  const [, language, country] = /^([a-z]{2})_([A-Z]{2})/.exec(process.env.GHOST_LOCALE ?? '') ?? [];
  return [
    ...quickStart.filter(isSafe),
    // A test that runs out of memory should fail by itself, before the sandbox ends the run.
    '-Xmx2g',
    ...[`-Djava.io.tmpdir=${process.env.TMPDIR}`, `-Duser.home=${process.env.HOME}`],
    ...own,
    ...(language ? [`-Duser.language=${language}`, `-Duser.country=${country}`] : []),
  ];
}

/** The tests of a trial run in the order in which they are written, whatever the build would collect. */
function describeTestFile(
  { path, origin, text }: JvmSource,
  classes: BuiltUnit['classes'],
  run: RunSettings,
): string[] {
  const own = [...classes]
    .filter(([file, one]) => one.origin === origin && !/\$\d/.test(file))
    .map(([file]) => file);
  const toClassName = (file: string) => file.replace(/\.class$/, '').replaceAll('/', '.');
  const holder = own.find((file) => isTrial(file) && !basename(file).includes('$'));
  if (holder) {
    const methods = text.matchAll(/@(?:[\w.]+\.)?Test\b[\s\S]*?\b(?:void|fun)\s+(?:`([^`]+)`|([^\s(]+))/g);
    return [
      'ordered',
      path,
      toClassName(holder),
      ...Array.from(methods, ([, quoted, plain]) => quoted ?? plain ?? ''),
    ];
  }
  const isCollected = (file: string) =>
    (run.includes.length === 0 || run.includes.some((one) => matches(file, one))) &&
    !run.excludes.some((one) => matches(file, one));
  return ['file', path, ...own.filter(isCollected).map(toClassName)];
}

const parseJarVersion = (jar: string, name: string): string | undefined =>
  new RegExp(`^${name}-(\\d.*)\\.jar$`).exec(basename(jar))?.[1];

/** The jars of the JUnit Platform that Surefire and Gradle add to a test class path by themselves. */
function findPlatformJars(details: JvmDetails, classpath: string[]): string[] {
  const inUse = (name: string) => classpath.map((jar) => parseJarVersion(jar, name)).find(Boolean);
  const platform = inUse('junit-platform-commons');
  const jupiter = inUse('junit-jupiter-api');
  if (!platform)
    throw new Unbuildable(
      'The JUnit Platform is not among the test dependencies.',
      `Add org.junit.jupiter:junit-jupiter, with junit-vintage-engine for tests in JUnit 4, and run \`${ownCommand(details)}\` once.`,
    );
  const needed = [
    ['org.junit.platform', 'junit-platform-launcher', platform],
    ['org.junit.platform', 'junit-platform-engine', platform],
    ['org.junit.jupiter', 'junit-jupiter-engine', jupiter],
  ] as const;
  return needed.flatMap(([group, name, version]) =>
    version && !inUse(name) ? findDownloadedJar(details, group, name, version) : [],
  );
}

/** Older build tools bring a launcher of their own, which is older than the engine. */
function findDownloadedJar(details: JvmDetails, group: string, name: string, version: string): string {
  const jars = [
    join(details.repository, ...group.split('.'), name),
    join(details.gradleCaches, 'modules-2', 'files-2.1', group, name),
    join(dirname(dirname(realpathSync(details.program))), 'lib', 'plugins'),
  ].flatMap((folder) =>
    listFiles(folder).filter((jar) => parseJarVersion(jar, name) && !/-(sources|javadoc)\.jar$/.test(jar)),
  );
  const compare = (jar: string, other: string) =>
    (parseJarVersion(jar, name) ?? '').localeCompare(other, 'en', { numeric: true });
  const [found] = jars
    .filter((jar) => compare(jar, version) <= 0)
    .sort((a, b) => compare(b, parseJarVersion(a, name) ?? ''));
  if (found) return found;
  const coordinates = `${group}:${name}:${version}`;
  throw new Unbuildable(
    `${coordinates} is not downloaded.`,
    details.tool === 'maven'
      ? `Ghost builds offline, and Maven fetches it only when there is a test to run. Run \`${details.command} dependency:get -Dartifact=${coordinates}\`.`
      : `Add \`testRuntimeOnly("${coordinates}")\` to the dependencies, and run \`${ownCommand(details)}\` once.`,
  );
}
