// The write lane's entry: plans the work on one source file, has it done, and reports.

import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import { languages } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { isMockedSibling, readHeader, siblingTestFile } from '../../project/ghost-files.js';
import { readWaiting } from '../../state/waiting.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { listSuiteFiles, type SuiteFile } from '../../suite/suite.js';
import { openContext, requireLanguage } from '../open-context.js';
import type { Session } from '../session.js';
import { findDueSymbols } from './due-symbols.js';
import { countUntested, deservesTests, recallSkips, reportSkips, type Skip, withRemedy } from './skips.js';
import { noCounts, type WriteRequest, writeTests } from './write-tests.js';

/** Writes the missing tests for one source file. */
export async function runWriteLane(session: Session, request: WriteRequest): Promise<void> {
  const { index, emit } = session;
  const { file, removed = 0 } = request;
  const source = index.graph.file(file);
  if (!source || (!(await canWrite(session, source)) && removed === 0)) return;
  const started = performance.now();
  const { context, suite, due, skips: recalled } = await planWrite(session, source, request);
  const { testFile, ways = {} } = context.placement;
  const isDue = typeof due !== 'string';
  // Such a file may never get a test, which a quiet skip would not tell.
  const obstacles = Object.values(ways);
  if (!isDue && obstacles.includes(due) && (!request.background || new Set(obstacles).size === 1))
    session.emitOnce({ type: 'notice', message: `No test was written for ${file}: ${due}.` });

  const outcome = isDue ? await writeTests(session, context, suite, due, request) : due;
  let skips = recalled;
  if (typeof outcome !== 'string') skips = [...outcome.skips, ...recalled];
  else if (isDue) skips = [...listObstructed(context, due, outcome), ...recalled];
  // On a save only the file's line tells of a file that cannot be tested at all.
  const isToldBySymbols = countUntested(skips) > 0 && !(isDue && request.background);
  if (typeof outcome === 'string' && removed === 0 && !isToldBySymbols)
    emit({ type: 'skipped', file, reason: outcome, quiet: !isDue });
  const skipped = reportSkips(emit, file, skips, request);

  const written = typeof outcome === 'string' ? undefined : outcome.counts;
  if (!written && removed === 0) return;
  const counts = written ?? noCounts;
  emit({
    type: 'tests',
    file,
    testFile,
    ...counts,
    ...(request.delivery === 'review' && { kept: 0, held: counts.kept }),
    removed: removed + counts.removed,
    skipped,
    ms: Math.round(performance.now() - started),
  });
}

function listObstructed(context: SourceContext, due: CodeSymbol[], obstacle: string): Skip[] {
  return due
    .filter((symbol) => deservesTests(context, symbol))
    .map(({ name }) => ({ symbol: name, reason: withRemedy(obstacle) }));
}

interface WritePlan {
  context: SourceContext;
  suite: SuiteFile[];
  /** Or why none are. */
  due: CodeSymbol[] | string;
  /** Of the other symbols, those that an earlier run left with no test. */
  skips: Skip[];
}

/** What the write lane would work on. It runs nothing. */
export async function planWrite(
  session: Session,
  source: FileModel,
  request: WriteRequest,
): Promise<WritePlan> {
  const context = await openOwnContext(session, source, request);
  const paths = new Set([context.placement.testFile, ...listSuiteFiles(session.index, source.path)]);
  const suite = await Promise.all([...paths].map((path) => readSuiteFile(context, path)));
  const own = suite.flatMap((file) => file.own);
  const due = await findDueSymbols(context, own, request);
  const skips = await recallSkips(context, own, request, typeof due === 'string' ? [] : due);
  return { context, suite, due, skips };
}

/** Where Ghost's tests for the file already are, else their usual place, but never in somebody else's file. */
async function openOwnContext(
  session: Session,
  source: FileModel,
  request: WriteRequest,
): Promise<SourceContext> {
  const { output, delivery, background, giveWay, signal } = request;
  const runOptions = { background, giveWay, signal };
  const existing = listSuiteFiles(session.index, source.path).find((path) => !isMockedSibling(path));
  const context = await openContext(session, source, { testFile: output ?? existing, ...runOptions });
  const { testFile } = context.placement;
  const { text } = await readSuiteFile(context, testFile);
  if (delivery === 'into' && (!text.trim() || !context.runEnvironment.toolchain.runner.collects(testFile))) {
    throw new GhostError(
      'usage',
      `${testFile} is not a file of ${context.runEnvironment.toolchain.framework} tests that could take those of ${source.path}.\nGive --into such a file, or name a new one with --output.`,
    );
  }
  const header = readHeader(text);
  if (header === source.path || !text.trim() || (delivery === 'into' && header === undefined)) return context;
  const sibling = { file: source.path, output: siblingTestFile(testFile, '2'), ...runOptions };
  if (!output) return openOwnContext(session, source, sibling);
  throw new GhostError(
    'not-ghosts-file',
    `${testFile} is not Ghost's file for ${source.path}, so Ghost does not write to it.\nName a new file with --output, or add to a file of your own with --into.`,
  );
}

/** The languages that each session has been told of. */
const told = new WeakMap<Session['emitOnce'], Set<string>>();

/** Says once, for all languages, if a model is all that is missing. Tests that were set aside come back without one. */
export async function canWrite(
  { model, project, index, emitOnce }: Session,
  source: FileModel,
): Promise<boolean> {
  if (model || hasBuiltinGenerator(requireLanguage(source.path))) return true;
  for (const symbol of source.symbols) if (await readWaiting(project.root, symbol)) return true;
  if (told.get(emitOnce)?.has(source.language)) return false;
  const ids = new Set(index.graph.files().map(({ language }) => language));
  told.set(emitOnce, ids);
  const titles = languages
    .filter((one) => ids.has(one.id) && !hasBuiltinGenerator(one))
    .map(({ title }) => title);
  const message = `Writing new ${new Intl.ListFormat('en-GB').format(titles)} tests needs a model: \`ghost init\` sets one up. Your own tests are still run and judged.`;
  emitOnce({ type: 'notice', message });
  return false;
}
