// Gives the description of the build: from the cache while its inputs hold, or else from the build tool.
import { createHash } from 'node:crypto';
import { type Dirent, existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { buildFiles, manifests } from '../../../../languages/java/layout.js';
import { isWithin } from '../../../../project/folders.js';
import { shortHash } from '../../../../project/hash.js';
import { buildId } from '../../../../project/shipped.js';
import type { DriverJob } from '../../../driver/job.js';
import { listFiles, stampFile, writeAll } from '../files.js';
import type { Store } from '../store.js';
import { type JvmDetails, Unbuildable, type Unit } from '../unit.js';
import { askGradle } from './gradle.js';
import { askMaven } from './maven.js';

export interface Build {
  /** Of the build files, the JDK and Ghost. */
  key: string;
  units: Unit[];
  /** The entries of class paths that hold an annotation processor. */
  processing: string[];
  /** Has the next run ask the build tool again. */
  forget(): void;
}

interface Description {
  /** `units` and `processing` as JSON, with `rootMark` for the root, since a box may show the project anywhere. */
  text: string;
  /** Resources and generated sources, by path from the root. */
  made: [string, Buffer][];
  stamp: string;
  /** Set if something in `made` names it. */
  root?: string;
}

const rootMark = '<root>';
const processorService = 'META-INF/services/javax.annotation.processing.Processor';

const largestHashed = 256 * 1024;

/**
 * Asks the build tool, unless nothing but code has changed since it was asked. Afterwards the output folders hold
 * the resources and no class, and the generated sources are in place.
 */
export async function describe(job: DriverJob<JvmDetails>, store: Store): Promise<Build> {
  const { root, details } = job;
  const settings = listOwnFiles(resolve(root, details.top)).filter((path) =>
    buildFiles.test(relative(root, path)),
  );
  const key = shortHash(buildId(), JSON.stringify({ ...details, dir: '' }), hashFiles(root, settings));
  const kind = shortHash(key, details.tool === 'maven' ? details.dir : '');
  const forget = () => store.clear(kind);
  for (const { value, use } of store.all<Description>(kind)) {
    const build = JSON.parse(value.text.replaceAll(rootMark, () => escapeAsJson(root)));
    if ((value.root ?? root) !== root || stampInputs(job, build.units) !== value.stamp) continue;
    use();
    for (const folder of listMadeFolders(root, build.units)) rmSync(folder, { recursive: true, force: true });
    writeAll(root, value.made);
    return { ...build, key, forget };
  }
  return { ...(await describeAnew(job, (description) => store.put(kind, description))), key, forget };
}

async function describeAnew(
  job: DriverJob<JvmDetails>,
  keep: (description: Description) => void,
): Promise<Pick<Build, 'units' | 'processing'>> {
  const { root, details } = job;
  const started = Date.now();
  const units = withoutAliases(await (details.tool === 'maven' ? askMaven : askGradle)(job));
  const folders = listMadeFolders(root, units);
  for (const { output, resources } of units)
    if (output !== resources) rmSync(output, { recursive: true, force: true });
  const made = folders
    .flatMap((folder) => listFiles(folder))
    .map((path): [string, Buffer] => [relative(root, path), readFileSync(path)]);
  const entries = new Set(units.flatMap(({ classpath }) => classpath));
  const processing = [...entries].filter((path) =>
    stampFile(path)
      ? readFileSync(path).includes(processorService)
      : existsSync(join(path, processorService)),
  );
  // The project shows through the box, so a file may have been saved while the build tool ran.
  const isSettled = listInputs(job, units).every(
    (path) => statSync(path).mtimeMs < started || statSync(path).mtimeMs > Date.now(),
  );
  if (isSettled && !units.some(({ problem }) => problem))
    keep({
      text: JSON.stringify({ units, processing }).replaceAll(escapeAsJson(root), rootMark),
      made,
      stamp: stampInputs(job, units),
      root: made.some(([, bytes]) => bytes.includes(root)) ? root : undefined,
    });
  return { units, processing };
}

function withoutAliases(units: Unit[]): Unit[] {
  const meanings = new Map(
    units.flatMap(({ aliases, output, resources }) =>
      aliases.map((alias) => [alias, [output, resources]] as const),
    ),
  );
  const plain = (paths: string[]) => [...new Set(paths.flatMap((path) => meanings.get(path) ?? path))];
  return units.map((unit) => ({
    ...unit,
    classpath: plain(unit.classpath),
    runtime: plain(unit.runtime),
    processors: plain(unit.processors),
  }));
}

/** Ghost empties and fills these, which is safe only inside the box's own view of the project. */
function listMadeFolders(root: string, units: Unit[]): string[] {
  const folders = [
    ...new Set(units.flatMap((unit) => [unit.output, unit.resources, ...listGeneratedFolders(unit)])),
  ];
  const written = units.flatMap(({ sources, build }) => sources.filter((path) => !isWithin(path, build)));
  for (const folder of folders) {
    let existing = folder;
    while (!existsSync(existing)) existing = dirname(existing);
    if (
      !isWithin(realpathSync(existing), realpathSync(root)) ||
      written.some((path) => isWithin(path, folder))
    )
      throw new Unbuildable(
        `The build writes its classes to ${folder}.`,
        'Ghost needs them to go into a folder of their own inside the project.',
      );
  }
  return folders;
}

const escapeAsJson = (path: string): string => JSON.stringify(path).slice(1, -1);

/** All that the description depends on, but for the build files. */
function stampInputs(job: DriverJob<JvmDetails>, units: Unit[]): string {
  const jars = new Set(
    units.flatMap((unit) => [
      ...unit.classpath,
      ...unit.runtime,
      ...unit.processors,
      ...(unit.kotlin?.compiler ?? []),
    ]),
  );
  // A plugin may take up src/test/kotlin only once it is there.
  const usual = units
    .flatMap(({ inputs }) => inputs)
    .flatMap((src) => ['main/kotlin', 'test/kotlin'].map((one) => existsSync(join(src, one))));
  return shortHash(usual.join(), hashFiles(job.root, listInputs(job, units)), ...[...jars].map(stampFile));
}

/** A generator may read any file of the build. */
function listInputs({ root, details }: DriverJob<JvmDetails>, units: Unit[]): string[] {
  const generates = units.flatMap(listGeneratedFolders).length > 0;
  const folders = generates ? [resolve(root, details.top)] : units.flatMap(({ inputs }) => inputs);
  const isMade = (path: string) => units.some(({ build }) => isWithin(path, build));
  const isCode = (path: string) =>
    /\.(java|kt)$/.test(path) &&
    units.some(({ sources }) => sources.some((folder) => isWithin(path, folder)));
  return [...new Set([...new Set(folders)].flatMap(listOwnFiles))].filter(
    (path) => !isMade(path) && !isCode(path),
  );
}

function listOwnFiles(folder: string): string[] {
  const isModule = (entries: Dirent[]) =>
    entries.some(({ name }) => name === 'src' || manifests.includes(name));
  return listFiles(
    folder,
    (name, beside) =>
      name === 'node_modules' || (/^(\.(?!mvn$).*|target|build|out)$/.test(name) && isModule(beside)),
  );
}

function hashFiles(root: string, paths: string[]): string {
  const hash = createHash('sha256');
  for (const path of paths)
    hash
      .update(`\0${relative(root, path)}\0`)
      .update(statSync(path).size > largestHashed ? stampFile(path) : readFileSync(path));
  return hash.digest('hex');
}

const listGeneratedFolders = ({ sources, build }: Unit): string[] =>
  sources.filter((folder) => isWithin(folder, build));
