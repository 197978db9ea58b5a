// Finds the reports that other coverage tools have left, and tells whether they are still true.
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { GhostError } from '../../project/error.js';
import { manifestNames } from '../../project/file-kinds.js';
import { inFolder, listHoldingFolders } from '../../project/folders.js';
import { type CoverageReport, readReport } from './read-report.js';
import { addReported, type ReportedFile } from './reported.js';

export interface Reports {
  files: Map<string, ReportedFile>;
  notes: string[];
}

/** The most detailed first, since a tool often writes several for one run. */
const usualNames = [
  'coverage/coverage-final.json',
  'coverage/.resultset.json',
  'coverage.json',
  'coverage/lcov.info',
  'lcov.info',
  'coverage.lcov',
  'coverage.xml',
  'coverage/cobertura-coverage.xml',
  'coverage/coverage.xml',
  'cobertura.xml',
];

/** The reports that the user names. Their age is the user's business, since CI may have copied them. */
export async function readNamedReports(root: string, index: CodeIndex, typed: string[]): Promise<Reports> {
  const found: Reports = { files: new Map(), notes: [] };
  for (const name of typed) {
    const report = await readReport(root, resolve(name), name, listPaths(index));
    if (report.files.size === 0) {
      throw new GhostError(
        'coverage-report',
        `${name} covers none of this project's source files.\nName a report that was made from this code.`,
      );
    }
    for (const [file, entry] of report.files) addReported(found.files, file, entry);
    const newer = findNewerFile(root, index, report, '');
    found.notes.push(`Coverage is from ${name}${newer ? `, which is older than ${newer}` : ''}.`);
  }
  return found;
}

/** Those in the usual places of each package that are newer than the code and the tests. */
export async function readFreshReports(root: string, index: CodeIndex): Promise<Reports> {
  const found: Reports = { files: new Map(), notes: [] };
  const sources = listPaths(index);
  const has = (path: string) => existsSync(join(root, path));
  const packages = listHoldingFolders(sources).filter((dir) =>
    manifestNames.some((name) => has(inFolder(dir, name))),
  );
  for (const folder of new Set(['', ...packages])) {
    for (const path of usualNames.map((name) => inFolder(folder, name)).filter(has)) {
      const report = await readReport(root, join(root, path), path, sources).catch((error) => {
        if (!(error instanceof GhostError)) throw error;
        found.notes.push(`${error.message.split('\n')[0]} It was passed over.`);
      });
      const added = [...(report?.files ?? [])].filter(([file]) => !found.files.has(file));
      if (!report || added.length === 0) continue;
      const newer = findNewerFile(root, index, report, folder);
      found.notes.push(
        newer ? `${path} is older than ${newer}, and was passed over.` : `Coverage is from ${path}.`,
      );
      if (!newer) for (const [file, entry] of added) found.files.set(file, entry);
    }
  }
  return found;
}

const listPaths = (index: CodeIndex): string[] => index.graph.files().map(({ path }) => path);

/** A source or a test, in the report's folder and languages, that was saved after it. */
function findNewerFile(
  root: string,
  index: CodeIndex,
  report: CoverageReport,
  folder: string,
): string | undefined {
  const languages = new Set([...report.files.keys()].map((file) => index.graph.file(file)?.language));
  const concerns = (file: string) =>
    report.files.has(file) ||
    (file.startsWith(folder && `${folder}/`) && languages.has(index.graph.file(file)?.language));
  const newest = index.newestFirst().find(concerns);
  const savedAt = newest ? (statSync(join(root, newest), { throwIfNoEntry: false })?.mtimeMs ?? 0) : 0;
  return savedAt > report.writtenAt ? newest : undefined;
}
