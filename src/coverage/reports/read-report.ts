// Reads one report of any format, and matches its paths to the project's files.
import { readFile, stat } from 'node:fs/promises';
import { dirname, posix, relative, sep } from 'node:path';
import { groupBy } from '../../project/collections.js';
import { decode } from '../../project/decode.js';
import { errorMessage, GhostError } from '../../project/error.js';
import { readJsonReport } from './json.js';
import { readLcov } from './lcov.js';
import { addReported, type ReportedFile } from './reported.js';

export interface CoverageReport {
  writtenAt: number;
  /** By project path. */
  files: Map<string, ReportedFile>;
}

const mostMegabytes = 200;

/** Tells the format by the content. `sources` are the project's files, and `shown` is the path as the user knows it. */
export async function readReport(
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
    .then((bytes) => parse(decode(bytes)?.text.trimStart() ?? ''))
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

async function parse(text: string): Promise<ReportedFile[]> {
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
