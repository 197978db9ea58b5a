// Measures the coverage of each symbol: from a report, else from a run of the suite, else guessed from the graph.

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { walk } from '../../analyse/walk.js';
import type { FileModel } from '../../contracts/code-model.js';
import type { Branch } from '../../contracts/probes.js';
import { listBranchPoints, listReportedPoints, surveySymbols } from '../../coverage/points.js';
import { type Reports, readFreshReports, readNamedReports } from '../../coverage/reports/find-reports.js';
import type { FileSurvey, Survey } from '../../coverage/survey.js';
import { analyseUsage } from '../../coverage/usage.js';
import { findLanguage } from '../../languages/registry.js';
import { isSetting } from '../../languages/settings.js';
import { isToolConfiguration, needsFrameworkCompiler } from '../../project/file-kinds.js';
import { countChurn } from '../../project/git.js';
import { shortHash } from '../../project/hash.js';
import { buildId } from '../../project/shipped.js';
import { counted } from '../../project/wording.js';
import { coverageRuns, type RunExtent } from '../../state/coverage-run.js';
import { requireReadLanguage } from '../open-context.js';
import type { Session } from '../session.js';
import { listSuite, runSuite } from './run-suite.js';

export interface SurveyRequest {
  /** Which of the project's sources; all by default. */
  files?: string[];
  /** The reports that the user names, any fresh ones, or none. */
  reports: string[] | 'fresh' | 'none';
  /** Whether the suite may run for what no report covers. */
  run: boolean;
  /** Only the tests that may reach `files` need to run, so `failing` may lack the others. */
  narrows?: boolean;
  signal?: AbortSignal;
}

export interface TakenSurvey extends Survey {
  /** It has every source of the project. */
  isWhole: boolean;
  /** If the suite ran: the branches that it took in each file, and the tests that failed. */
  taken: Map<string, Set<number>>;
  failing: string[];
  /** Why some tests could not run. */
  problems: string[];
}

export async function takeSurvey(session: Session, request: SurveyRequest): Promise<TakenSurvey> {
  const { project, index, emit } = session;
  const all = index.graph.files();
  const sources = all.filter(({ path, test }) => !test && index.scope.generates(path));
  const asked = new Set(request.files ?? sources.map(({ path }) => path));
  const wanted = sources.filter(({ path }) => asked.has(path));
  const hashes = new Map(all.map(({ path }) => [path, shortHash(index.text(path) ?? '')]));
  const stamp = shortHash(JSON.stringify([...hashes]));

  const { files: reported, notes } = await readReports(project.root, index, request.reports);
  // A report leaves out the files that no test loaded, and a run would say no more of them.
  const reportedLanguages = new Set([...reported.keys()].map((path) => requireReadLanguage(path).id));
  const needsRun = ({ path, language }: FileModel) =>
    !reported.has(path) &&
    (!reportedLanguages.has(language) ||
      index.graph.dependents(path).some((one) => index.graph.file(one)?.test));
  const unreported = sources.filter((source) => needsRun(source) && findLanguage(source.path));
  const isRunWanted = unreported.some(({ path, symbols }) => asked.has(path) && symbols.length > 0);
  const { taken, failing, problems } = isRunWanted
    ? await measureByRun(session, unreported, stamp, request, notes)
    : notRun;

  emit({ type: 'progress', message: 'Ranking the gaps' });
  const usage = analyseUsage(index.graph, all);
  const churn = await countChurn(project.root);
  const files: FileSurvey[] = [];
  for (const model of wanted.filter(({ symbols }) => symbols.length > 0)) {
    const { path } = model;
    const language = requireReadLanguage(path);
    const text = index.text(path) ?? '';
    const report = reported.get(path);
    const takenIds = taken.get(path);
    let source: FileSurvey['source'] = 'graph';
    if (takenIds) source = 'run';
    else if (report || !needsRun(model)) source = 'report';
    const isTaken = ({ id, symbol }: Branch) =>
      source === 'graph' ? usage.isReached({ file: path, name: symbol }) : Boolean(takenIds?.has(id));
    const points = report
      ? listReportedPoints(model, text, report)
      : await listBranchPoints(language, model, text, isTaken);
    const head = { file: path, hash: hashes.get(path) ?? '', churn: churn.get(path) ?? 0, source };
    files.push({ ...head, ...(await surveySymbols(language, model, text, points, usage)) });
  }
  const guessed = files.filter(({ source }) => source === 'graph').length;
  if (guessed > 0) {
    notes.push(
      `With no coverage for ${counted(guessed, 'file')}, Ghost fell back to the graph: a symbol counts as tested if a test leads to it.`,
    );
  }
  const compiled = (request.files ?? all.map(({ path }) => path)).filter(needsFrameworkCompiler).length;
  if (compiled > 0)
    notes.push(
      `This leaves out ${counted(compiled, 'file')} that Vue or Svelte compiles: Ghost does not measure those.`,
    );
  return { files, notes, stamp, taken, failing, problems, isWhole: wanted.length === sources.length };
}

const notRun = { taken: new Map<string, Set<number>>(), failing: [] as string[], problems: [] as string[] };

function readReports(root: string, index: CodeIndex, reports: SurveyRequest['reports']): Promise<Reports> {
  if (reports === 'none') return Promise.resolve({ files: new Map(), notes: [] });
  return reports === 'fresh' ? readFreshReports(root, index) : readNamedReports(root, index, reports);
}

/** A run stands for as long as no source, test or setting has changed, if nothing failed in it. */
async function measureByRun(
  session: Session,
  sources: FileModel[],
  stamp: string,
  request: SurveyRequest,
  notes: string[],
): Promise<typeof notRun> {
  const { run, signal } = request;
  const { root } = session.project;
  const settings = await settingsStamp(root, session.index);
  const toStamp = (files: FileModel[]) =>
    shortHash(stamp, buildId(), settings, ...files.map(({ path }) => path));
  const readStanding = async (extent: RunExtent, files: FileModel[]) => {
    const stored = await coverageRuns.read(root, extent);
    return stored?.stamp === toStamp(files) && !(run && stored.failing.length > 0) ? stored : undefined;
  };

  let last = await readStanding('run', sources);
  const part = last ? undefined : await findPart(session, sources, request);
  if (part) last = await readStanding('part', part);
  const problems: string[] = [];
  if (!last) {
    if (!run) return notRun;
    const measured = part ?? sources;
    const { problems: met, ...result } = await runSuite(session, measured, { narrows: !!part, signal });
    problems.push(...met);
    last = { stamp: toStamp(measured), ...result };
    notes.push(...problems.map((problem) => `Some tests could not run. ${problem}`));
    if (problems.length === 0) await coverageRuns.write(root, part ? 'part' : 'run', last);
  }
  const { passed, failing, taken } = last;
  const failed = failing.length;
  const failures = failed > 0 ? `, of which ${failed} failed` : '';
  if (passed + failed > 0)
    notes.push(`Coverage is from a run of ${counted(passed + failed, 'test')}${failures}.`);
  else if (part && problems.length === 0) notes.push('The test map shows that no test runs this code.');
  else if (Object.keys(taken).length > 0) notes.push('There are no tests that Ghost can run.');
  return {
    failing,
    problems,
    taken: new Map(Object.entries(taken).map(([path, ids]) => [path, new Set(ids)])),
  };
}

/** The sources that were asked about, if the test map can spare tests for them. Else one run may as well measure all. */
async function findPart(
  { index, testMap }: Session,
  sources: FileModel[],
  { files, narrows }: SurveyRequest,
): Promise<FileModel[] | undefined> {
  const asked = new Set(files);
  const part = sources.filter(({ path }) => asked.has(path));
  if (!files || !narrows || part.length === sources.length) return undefined;
  await testMap.update();
  return listSuite(index, part).some((testFile) => testMap.knows(testFile)) ? part : undefined;
}

async function settingsStamp(root: string, index: CodeIndex): Promise<string> {
  const paths = walk(root, index.scope).filter((path) => isSetting(path) || isToolConfiguration(path));
  const stats = await Promise.all(paths.map((path) => stat(join(root, path)).catch(() => undefined)));
  return paths.map((path, at) => `${path} ${stats[at]?.size} ${stats[at]?.mtimeMs}`).join();
}
