// Finds the jars of the JUnit Platform that the class path lacks.
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { listFiles } from './files.js';
import { type JvmDetails, ownCommand, Unbuildable } from './unit.js';

const parseJarVersion = (jar: string, name: string): string | undefined =>
  new RegExp(`^${name}-(\\d.*)\\.jar$`).exec(basename(jar))?.[1];

/** The jars of the JUnit Platform that Surefire and Gradle add to a test class path by themselves. */
export function platformJars(details: JvmDetails, classpath: string[]): string[] {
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
    version && !inUse(name) ? downloaded(details, group, name, version) : [],
  );
}

/** Older build tools bring a launcher of their own, which is older than the engine. */
function downloaded(details: JvmDetails, group: string, name: string, version: string): string {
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
