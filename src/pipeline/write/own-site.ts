import type { FileModel } from '../../graph/model.js';
import { GhostError } from '../../project/error.js';
import { isMockedSibling, readHeader, siblingOf } from '../../project/ghost-files.js';
import type { Site } from '../../run/site.js';
import { readSuiteFile } from '../../suite/change-suite.js';
import { suiteFilesOf } from '../../suite/suite.js';
import { openSite } from '../open-target.js';
import type { Session } from '../session.js';
import type { WriteRequest } from './write-tests.js';

/** Where Ghost's tests for the file already are, else their usual place, but never in somebody else's file. */
export async function openOwnSite(
  session: Session,
  source: FileModel,
  { output, delivery, background, giveWay, signal }: WriteRequest,
): Promise<Site> {
  const existing = suiteFilesOf(session.index, source.path).find((path) => !isMockedSibling(path));
  const site = await openSite(session, source, { testFile: output ?? existing, background, giveWay, signal });
  const { testFile } = site.placement;
  const { text } = await readSuiteFile(site, testFile);
  if (delivery === 'into' && (!text.trim() || !site.workplace.toolchain.runner.collects(testFile))) {
    throw new GhostError(
      'usage',
      `${testFile} is not a file of ${site.workplace.toolchain.framework} tests that could take those of ${source.path}.\nGive --into such a file, or name a new one with --output.`,
    );
  }
  const isPersons = delivery === 'into' && readHeader(text) === undefined;
  if (isPersons || !text.trim() || readHeader(text) === source.path) return site;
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
    `${testFile} is not Ghost's file for ${source.path}, so Ghost does not write to it.\nName a new file with --output, or add to a file of your own with --into.`,
  );
}
