import type { FileModel } from '../../graph/model.js';
import { GhostError } from '../../project/error.js';
import { type Site, siblingOf } from '../../run/site.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { readHeader } from '../../suite/marker.js';
import { suiteFilesOf } from '../../suite/suite.js';
import { openSite } from '../open-target.js';
import type { Session } from '../session.js';
import { dueSymbols } from './due-symbols.js';

import { type WriteRequest, writeTests } from './write-tests.js';

/** Writes the missing tests for one source file. */
export async function runWriteLane(session: Session, request: WriteRequest): Promise<void> {
  const { index, emit } = session;
  const { file, removed = 0 } = request;
  const source = index.graph.file(file);
  if (!source) return;
  const started = performance.now();
  const site = await openOwnSite(session, source, request);
  const { testFile } = site.placement;
  const suite = await Promise.all(
    [...new Set([testFile, ...suiteFilesOf(index, file)])].map((path) => readSuiteFile(site, path)),
  );
  const due = await dueSymbols(
    site,
    suite.flatMap(({ own }) => own),
    request,
  );
  const done = typeof due === 'string' ? due : await writeTests(session, site, suite, due, request);
  if (typeof done === 'string' && removed === 0)
    return emit({ type: 'skipped', file, reason: done, quiet: done === due });
  const counts = typeof done === 'string' ? { kept: 0, healed: 0, dropped: 0, removed: 0 } : done;
  emit({
    type: 'tests',
    file,
    testFile,
    ...counts,
    removed: removed + counts.removed,
    ms: Math.round(performance.now() - started),
  });
}

/** Where Ghost's tests for the file already are, else their usual place, but never in somebody else's file. */
async function openOwnSite(
  session: Session,
  source: FileModel,
  { output, background, giveWay, signal }: WriteRequest,
): Promise<Site> {
  const existing = suiteFilesOf(session.index, source.path).find((path) => !path.includes('_mocked_'));
  const site = await openSite(session, source, { testFile: output ?? existing, background, giveWay, signal });
  const { testFile } = site.placement;
  const { text } = await readSuiteFile(site, testFile);
  if (!text.trim() || readHeader(text) === source.path) return site;
  if (!output)
    return openOwnSite(session, source, {
      file: source.path,
      output: siblingOf(testFile, '2'),
      background,
      giveWay,
      signal,
    });
  throw new GhostError(
    'not-ghosts-file',
    `${testFile} is not Ghost's file for ${source.path}, so Ghost does not write to it.\nName a new file with --output.`,
  );
}
