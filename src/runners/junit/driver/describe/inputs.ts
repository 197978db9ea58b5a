// The files on which a cached description of the build depends.
import { createHash } from 'node:crypto';
import { type Dirent, existsSync, readFileSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { manifests } from '../../../../languages/java/layout.js';
import { shortHash } from '../../../../project/hash.js';
import type { DriverJob } from '../../../driver/job.js';
import { containsPath, listFiles, stampFile } from '../files.js';
import type { JvmDetails, Unit } from '../unit.js';

const largestHashed = 256 * 1024;

/** All that the description depends on, but for the build files. */
export function stampInputs(job: DriverJob<JvmDetails>, units: Unit[]): string {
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
export function listInputs({ root, details }: DriverJob<JvmDetails>, units: Unit[]): string[] {
  const generates = units.flatMap(listGeneratedFolders).length > 0;
  const folders = generates ? [resolve(root, details.top)] : units.flatMap(({ inputs }) => inputs);
  const isMade = (path: string) => units.some(({ build }) => containsPath(build, path));
  const isCode = (path: string) =>
    /\.(java|kt)$/.test(path) &&
    units.some(({ sources }) => sources.some((folder) => containsPath(folder, path)));
  return [...new Set([...new Set(folders)].flatMap(listOwnFiles))].filter(
    (path) => !isMade(path) && !isCode(path),
  );
}

export function listOwnFiles(folder: string): string[] {
  const isModule = (entries: Dirent[]) =>
    entries.some(({ name }) => name === 'src' || manifests.includes(name));
  return listFiles(
    folder,
    (name, beside) =>
      name === 'node_modules' || (/^(\.(?!mvn$).*|target|build|out)$/.test(name) && isModule(beside)),
  );
}

export function hashFiles(root: string, paths: string[]): string {
  const hash = createHash('sha256');
  for (const path of paths)
    hash
      .update(`\0${relative(root, path)}\0`)
      .update(statSync(path).size > largestHashed ? stampFile(path) : readFileSync(path));
  return hash.digest('hex');
}

export const listGeneratedFolders = ({ sources, build }: Unit): string[] =>
  sources.filter((folder) => containsPath(build, folder));
