// Builds Ghost's own Java programs into jars.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { shortHash } from '../../../project/hash.js';
import { shipped } from '../../../project/shipped.js';
import { execute } from '../../driver/execute.js';
import type { DriverJob } from '../../driver/job.js';
import { writeAll } from './files.js';
import { newestFirst, touch, unlessGone } from './store.js';
import { type JvmDetails, quickStart, Unbuildable } from './unit.js';

const maxTools = 12;
const settledMs = 3_600_000;

/** A folder of the cache for these things, which lasts for as long as it is used. */
export function toolFolder({ cache, details }: DriverJob<JvmDetails>, ...key: string[]): string {
  const tools = join(cache, 'jvm', 'tools');
  const folder = join(tools, shortHash(details.jdk.home, details.jdk.version, ...key));
  const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
  touch(folder);
  for (const { path, mtimeMs } of isNew ? newestFirst(tools).slice(maxTools) : [])
    if (Date.now() - mtimeMs > settledMs) rmSync(path, { recursive: true, force: true });
  return folder;
}

/** A jar of classes from sandboxed/, compiled once for each JDK and class path. */
export async function ownJar(
  job: DriverJob<JvmDetails>,
  classes: string[],
  classpath: string[] = [],
  resources: [path: string, text: string][] = [],
): Promise<string> {
  const sources = classes.map((name) => shipped(`runners/junit/sandboxed/${name}.java`));
  const folder = toolFolder(job, ...classpath, ...sources.map((path) => readFileSync(path, 'utf8')));
  const jar = join(folder, 'ghost.jar');
  if (existsSync(jar)) return jar;
  const work = mkdtempSync(join(folder, 'work-'));
  const output = join(work, 'classes');
  const draft = join(work, 'draft.jar');
  mkdirSync(output);
  writeAll(output, resources);
  // Maven reads an extension's classes with a library that may be older than the JDK.
  const options = ['-source', '8', '-target', '8', '-proc:none', '-nowarn', '-cp', classpath.join(delimiter)];
  for (const [tool = '', ...args] of [
    ['javac', ...options, '-d', output, ...sources],
    ['jar', 'cf', draft, '-C', output, '.'],
  ]) {
    const flags = quickStart.map((flag) => `-J${flag}`);
    const { ok, output: printed } = await execute(join(job.details.jdk.home, 'bin', tool), [
      ...flags,
      ...args,
    ]);
    if (ok) continue;
    rmSync(work, { recursive: true, force: true });
    throw new Unbuildable(
      printed,
      `Ghost's ${classes[0]}.java does not compile here. It needs a JDK no older than the build's libraries, Maven 3.6 or later, and JUnit 5.3 or later.`,
    );
  }
  // An archive of shared classes is void once its jar is replaced.
  if (!existsSync(jar)) unlessGone(() => renameSync(draft, jar));
  rmSync(work, { recursive: true, force: true });
  return jar;
}
