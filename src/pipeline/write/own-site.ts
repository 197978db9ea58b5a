import type { SourceContext } from '../../analyse/source-context.js';
import type { FileModel } from '../../contracts/code-model.js';
import { GhostError } from '../../project/error.js';
import { isMockedSibling, readHeader, siblingOf } from '../../project/ghost-files.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { suiteFilesOf } from '../../suite/suite.js';
import { openContext } from '../open-target.js';
import type { Session } from '../session.js';
import type { WriteRequest } from './write-tests.js';

/** Where Ghost's tests for the file already are, else their usual place, but never in somebody else's file. */
export async function openOwnContext(
  session: Session,
  source: FileModel,
  { output, delivery, background, giveWay, signal }: WriteRequest,
): Promise<SourceContext> {
  const existing = suiteFilesOf(session.index, source.path).find((path) => !isMockedSibling(path));
  const context = await openContext(session, source, {
    testFile: output ?? existing,
    background,
    giveWay,
    signal,
  });
  const { testFile } = context.placement;
  const { text } = await readSuiteFile(context, testFile);
  if (delivery === 'into' && (!text.trim() || !context.runEnvironment.toolchain.runner.collects(testFile))) {
    throw new GhostError(
      'usage',
      `${testFile} is not a file of ${context.runEnvironment.toolchain.framework} tests that could take those of ${source.path}.\nGive --into such a file, or name a new one with --output.`,
    );
  }
  const isPersons = delivery === 'into' && readHeader(text) === undefined;
  if (isPersons || !text.trim() || readHeader(text) === source.path) return context;
  if (!output)
    return openOwnContext(session, source, {
      file: source.path,
      output: siblingOf(testFile, '2'),
      background,
      giveWay,
      signal,
    });
  throw new GhostError(
    'not-ghosts-file',
    `${testFile} is not Ghost's file for ${source.path}, so Ghost does not write to it.\nName a new file with --output, or add to a file of your own with --into.`,
  );
}
