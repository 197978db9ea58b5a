// Finds and reads the reports that other coverage tools have left, and tells whether they are still true.

import { existsSync, statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dirname, join, posix, relative, resolve, sep } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { groupBy } from '../../project/collections.js';
import { decode } from '../../project/decode.js';
import { errorMessage, GhostError } from '../../project/error.js';
import { manifestNames } from '../../project/file-kinds.js';
import { inFolder, listHoldingFolders } from '../../project/folders.js';
import { readJsonReport } from './json.js';
import { readLcov } from './lcov.js';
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

interface CoverageReport {
  writtenAt: number;
  /** By project path. */
  files: Map<string, ReportedFile>;
}

const mostMegabytes = 200;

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

/** Tells the format by the content. `sources` are the project's files, and `shown` is the path as the user knows it. */
async function readReport(
  root: string,
  path: string,
  shown: string,
  sources: string[],
): Promise<CoverageReport> {
  const refuse = (cause: string) =>
    new GhostError(
      'coverage-report',
      `${shown} ${cause}.\nGhost reads LCOV, Cobertura, the JSON of coverage.py, istanbul's coverage-final.json and SimpleCov's result set, of up to ${mostMegabytes} MB.`,
    );
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) throw refuse(stats ? 'is not a file' : 'does not exist');
  if (stats.size > mostMegabytes * 1024 * 1024) throw refuse('is too large');
  const entries = await readFile(path)
    .then((bytes) => parseReport(decode(bytes)?.text.trimStart() ?? ''))
    .catch((error) => {
      throw refuse(`cannot be read: ${errorMessage(error).split('\n')[0]?.slice(0, 120).replace(/\.$/, '')}`);
    });
  if (entries.length === 0) throw refuse('holds no coverage');

  const locate = createLocator(relative(root, dirname(path)).split(sep).join('/'), sources);
  const files = new Map<string, ReportedFile>();
  for (const entry of entries) {
    const file = entry.names.map(locate).find(Boolean);
    if (file) addReported(files, file, entry);
  }
  return { writtenAt: stats.mtimeMs, files };
}

async function parseReport(text: string): Promise<ReportedFile[]> {
  if (text.startsWith('<')) return (await import('./cobertura.js')).readCobertura(text);
  return text.startsWith('{') ? readJsonReport(text) : readLcov(text);
}

/** A report's paths start at its package, at a source folder, or at the root of the machine that wrote it. */
function createLocator(folder: string, sources: string[]): (name: string) => string | undefined {
  const byName = groupBy(sources, (file) => posix.basename(file).toLowerCase());
  const bases = [folder, posix.join(folder, '..'), ''];
  return (written) => {
    const name = posix.normalize(written.replaceAll('\\', '/')).toLowerCase();
    const alike = byName.get(posix.basename(name)) ?? [];
    const where = (test: (file: string) => boolean) => alike.filter((file) => test(file.toLowerCase()));
    const [exact] = bases.flatMap((base) => where((file) => file === posix.join(base.toLowerCase(), name)));
    if (exact || /(^|\/)(node_modules|site-packages)\//.test(name)) return exact;
    const [longest] = where((file) => name.endsWith(`/${file}`)).sort((a, b) => b.length - a.length);
    const below = where((file) => file.endsWith(`/${name}`));
    return longest ?? (below.length === 1 ? below[0] : undefined);
  };
}
