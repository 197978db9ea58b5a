import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { type SuiteFile, suiteFilesOf } from '../../suite/suite.js';
import type { Session } from '../session.js';
import { canWrite } from './can-write.js';
import { dueSymbols } from './due-symbols.js';
import { openOwnContext } from './own-site.js';
import { type WriteRequest, writeTests } from './write-tests.js';

export interface Prospect {
  context: SourceContext;
  suite: SuiteFile[];
  /** Or why none are. */
  due: CodeSymbol[] | string;
}

/** What the write lane would work on. It runs nothing. */
export async function prospectOf(
  session: Session,
  source: FileModel,
  request: WriteRequest,
): Promise<Prospect> {
  const context = await openOwnContext(session, source, request);
  const paths = new Set([context.placement.testFile, ...suiteFilesOf(session.index, source.path)]);
  const suite = await Promise.all([...paths].map((path) => readSuiteFile(context, path)));
  return {
    context,
    suite,
    due: await dueSymbols(
      context,
      suite.flatMap(({ own }) => own),
      request,
    ),
  };
}

/** Writes the missing tests for one source file. */
export async function runWriteLane(session: Session, request: WriteRequest): Promise<void> {
  const { index, emit } = session;
  const { file, removed = 0 } = request;
  const source = index.graph.file(file);
  if (!source || (!(await canWrite(session, source)) && removed === 0)) return;
  const started = performance.now();
  const { context, suite, due } = await prospectOf(session, source, request);
  const { testFile } = context.placement;
  const done = typeof due === 'string' ? due : await writeTests(session, context, suite, due, request);
  // Such a file may never get a test, which a quiet skip would not tell.
  const ways = Object.values(context.placement.ways ?? {});
  if (typeof due === 'string' && ways.includes(due) && (!request.background || new Set(ways).size === 1))
    session.emitOnce({ type: 'notice', message: `No test was written for ${file}: ${due}.` });
  if (typeof done === 'string' && removed === 0)
    return emit({ type: 'skipped', file, reason: done, quiet: done === due });
  const counts = typeof done === 'string' ? { kept: 0, healed: 0, dropped: 0, removed: 0 } : done;
  emit({
    type: 'tests',
    file,
    testFile,
    ...counts,
    ...(request.delivery === 'review' && { kept: 0, held: counts.kept }),
    removed: removed + counts.removed,
    ms: Math.round(performance.now() - started),
  });
}
