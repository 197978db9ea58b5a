// Chooses the files of a backfill, their order, and the symbols in each that need tests.

import type { SourceContext } from '../../analyse/source-context.js';
import { type CodeSymbol, type FileModel, isSymbol } from '../../contracts/code-model.js';
import { riskiestFiles } from '../../coverage/risk.js';
import type { FileSurvey } from '../../coverage/survey.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { CodeGraph } from '../../graph/graph.js';
import { wasLeftUnfinished } from '../../state/written.js';
import type { OwnTest } from '../../suite/suite.js';
import type { Session } from '../session.js';
import type { TakenSurvey } from '../survey/take-survey.js';
import { needsOnlyExamples } from '../write/due-symbols.js';
import { reportSkips, type SkipOptions } from '../write/skips.js';
import { canWrite, planWrite } from '../write/write-lane.js';
import type { WriteRequest } from '../write/write-tests.js';

/** A file with work to do. */
export interface BackfillJob {
  request: WriteRequest;
  context: SourceContext;
  /** Those that get new tests. The file's other due symbols only have their examples tried. */
  symbols: CodeSymbol[];
  /** The tests that Ghost had for it before. */
  own: OwnTest[];
}

/** Riskiest first. A file that could not be finished before comes after the others, so that `--limit` gets on. */
export async function planJobs(
  session: Session,
  requests: WriteRequest[],
  { files, taken }: TakenSurvey,
  { onError, dryRun, onSkipped }: { onError(error: unknown): void; dryRun?: boolean } & SkipOptions,
): Promise<BackfillJob[]> {
  const { project, index, emit } = session;
  const surveys = new Map(files.map((survey) => [survey.file, survey]));
  const ranks = new Map(riskiestFiles(files).map(({ file }, at) => [file, at]));
  const jobs: (BackfillJob & { rank: number })[] = [];
  for (const [done, asked] of requests.entries()) {
    const { file, removed } = asked;
    emit({ type: 'progress', message: 'Planning', done, total: requests.length });
    const source = index.graph.file(file) as FileModel;
    if (!dryRun && !removed && !(await canWrite(session, source))) continue;
    const request = {
      ...asked,
      onSkipped,
      taken: taken.get(file),
      covered: findCoveredSymbols(index.graph, source, surveys.get(file)),
    };
    const prospect = await planWrite(session, source, request).catch(onError);
    if (!prospect) continue;
    const { context, suite, due, skips } = prospect;
    if (typeof due === 'string' && !removed) {
      if (dryRun || reportSkips(emit, file, skips, { onSkipped }) === 0)
        emit({ type: 'skipped', file, reason: due, quiet: true });
      continue;
    }
    const own = suite.flatMap((one) => one.own);
    const symbols =
      typeof due === 'string' ? [] : due.filter((symbol) => !needsOnlyExamples(symbol, own, request));
    const wasTried = await wasLeftUnfinished(project.root, file, source.codeHash);
    jobs.push({
      request,
      context,
      symbols,
      own,
      rank: (ranks.get(file) ?? ranks.size) + (wasTried ? 2 * ranks.size + 1 : 0),
    });
  }
  return jobs.sort((a, b) => a.rank - b.rank);
}

/** A symbol answers for its private helpers too, and a class for its constructor. */
function findCoveredSymbols(
  graph: CodeGraph,
  source: FileModel,
  survey: FileSurvey | undefined,
): Set<string> {
  if (survey?.source !== 'run') return new Set();
  const open = new Set(survey.symbols.filter(({ missed }) => missed.length > 0).map(({ name }) => name));
  const isCovered = (symbol: CodeSymbol): boolean => {
    const constructors = source.symbols.filter(
      ({ parent, role }) => parent === symbol.name && role === 'constructor',
    );
    const helpers = listTransitiveUses(graph, symbol, 50).filter(
      (one) => one.file === source.path && isSymbol(one) && !one.access,
    );
    return constructors.every(isCovered) && [symbol, ...helpers].every(({ name }) => !open.has(name));
  };
  return new Set(source.symbols.filter(isCovered).map(({ name }) => name));
}
