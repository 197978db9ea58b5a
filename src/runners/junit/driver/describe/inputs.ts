import { createHash } from 'node:crypto';
import { type Dirent, existsSync, readFileSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { manifests } from '../../../../languages/java/layout.js';
import { hashOf } from '../../../../project/hash.js';
import type { Job } from '../../../driver/job.js';
import { filesIn, isBelow, stampOf } from '../files.js';
import type { Details, Unit } from '../unit.js';

const largestHashed = 256 * 1024;

/** All that the description depends on, but for the build files. */
export function stampFor(job: Job<Details>, units: Unit[]): string {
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
  return hashOf(usual.join(), digestOf(job.root, inputsOf(job, units)), ...[...jars].map(stampOf));
}

/** A generator may read any file of the build. */
export function inputsOf({ root, details }: Job<Details>, units: Unit[]): string[] {
  const generates = units.flatMap(generatedIn).length > 0;
  const folders = generates ? [resolve(root, details.top)] : units.flatMap(({ inputs }) => inputs);
  const isMade = (path: string) => units.some(({ build }) => isBelow(build, path));
  const isCode = (path: string) =>
    /\.(java|kt)$/.test(path) && units.some(({ sources }) => sources.some((folder) => isBelow(folder, path)));
  return [...new Set([...new Set(folders)].flatMap(ownFilesIn))].filter(
    (path) => !isMade(path) && !isCode(path),
  );
}

export function ownFilesIn(folder: string): string[] {
  const isModule = (entries: Dirent[]) =>
    entries.some(({ name }) => name === 'src' || manifests.includes(name));
  return filesIn(
    folder,
    (name, beside) =>
      name === 'node_modules' || (/^(\.(?!mvn$).*|target|build|out)$/.test(name) && isModule(beside)),
  );
}

export function digestOf(root: string, paths: string[]): string {
  const hash = createHash('sha256');
  for (const path of paths)
    hash
      .update(`\0${relative(root, path)}\0`)
      .update(statSync(path).size > largestHashed ? stampOf(path) : readFileSync(path));
  return hash.digest('hex');
}

export const generatedIn = ({ sources, build }: Unit): string[] =>
  sources.filter((folder) => isBelow(build, folder));
