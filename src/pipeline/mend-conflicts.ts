// The first step of `ghost generate`: mends Ghost's test files that a merge left with conflict markers.
import { GhostError } from '../project/error.js';
import { isOnDisk, isWithin } from '../project/folders.js';
import { rewriteSuite } from '../suite/change-suite.js';
import { hasConflictMarkers } from '../suite/conflict-markers.js';
import { type ConflictedFile, findConflictedFiles } from '../suite/conflicted-files.js';
import { type Mended, mendConflict } from '../suite/mend-conflict.js';
import { openContext } from './open-context.js';
import type { Session } from './session.js';

/**
 * Takes the files that are within `paths`, or whose source is. Gives the source of each file that still has markers,
 * and `onError` hears why.
 */
export async function mendConflicts(
  session: Session,
  paths: string[],
  onError: (error: unknown) => undefined,
): Promise<string[]> {
  const isAsked = (file: string) => paths.some((path) => isWithin(file, path));
  const unmended: string[] = [];
  for (const file of findConflictedFiles(session.project.root, session.index)) {
    try {
      if (isAsked(file.path) || isAsked(file.source)) await mendFile(session, file);
    } catch (error) {
      onError(error);
      unmended.push(file.source);
    }
  }
  return unmended;
}

async function mendFile(session: Session, file: ConflictedFile): Promise<void> {
  const { path } = file;
  const source = session.index.graph.file(file.source);
  if (!source || session.index.problem(file.source)) throw explainUnreadSource(session, file);
  const context = await openContext(session, source, { testFile: path });
  const mended = await rewriteSuite(context, path, (text) => mendConflict(context, path, text));
  if (mended.doubled.length > 0) session.emit({ type: 'notice', message: explainDoubled(path, mended) });

  if (hasConflictMarkers(mended.text)) {
    const line = mended.text.split('\n').findIndex(hasConflictMarkers) + 1;
    throw new GhostError(
      'merge-conflict',
      `Ghost mended its own part of ${path}, but both sides changed lines of yours. They are still marked, from line ${line}.\nChoose between them and remove the markers, then run \`ghost generate\` again.`,
    );
  }
  const message = `Mended the conflict in ${path}, with the tests of both sides.\nLook it over, and mark it as resolved with \`git add\`.`;
  session.emit({ type: 'notice', message });
}

function explainDoubled(path: string, { doubled }: Mended): string {
  const names = doubled.map(({ test }) => `"${test.name}"`).join(', ');
  return `The two sides disagree on ${names} in ${path}, so Ghost kept both versions.\nOne that no longer holds fails until you mend the code, accept the change or delete that test.`;
}

function explainUnreadSource({ project }: Session, { path, source }: ConflictedFile): GhostError {
  const remedy = isOnDisk(project.root, source)
    ? `Resolve ${source} first, then run \`ghost generate\` again.`
    : 'That file is gone: delete its tests too, or resolve them by hand.';
  return new GhostError(
    'merge-conflict',
    `${path} has conflict markers, and Ghost cannot mend them while it cannot read ${source}.\n${remedy}`,
  );
}
