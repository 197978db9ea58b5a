import type { SourceContext } from '../analyse/source-context.js';
import type { FileModel } from '../contracts/code-model.js';
import { readVersions } from '../judge/baseline/versions.js';
import { isOnDisk } from '../project/folders.js';
import { sourceOf } from '../suite/suite.js';
import { languageFor, openContext, type RunOptions } from './open-target.js';
import type { Session } from './session.js';

/** The context of one of Ghost's test files, even if its source file was deleted; nothing for any other file. */
export async function openSuiteContext(
  session: Session,
  testFile: string,
  runOptions: RunOptions,
): Promise<SourceContext | undefined> {
  const path = sourceOf(session.index, testFile);
  if (!path) return undefined;
  const source = session.index.graph.file(path) ?? (await deletedFile(session, path, testFile));
  return source && openContext(session, source, { testFile, ...runOptions });
}

async function deletedFile(
  { project, index }: Session,
  path: string,
  testFile: string,
): Promise<FileModel | undefined> {
  // A source that is there but not indexed, because it is half typed or ignored, keeps its tests.
  if (isOnDisk(project.root, path)) return undefined;
  const parsed = (await languageFor(testFile).analysis()).parse(path, '');
  const modules = (await readVersions(project.root, index, [path])).get(path)?.model.modules;
  return parsed.status === 'parsed' ? { ...parsed.model, modules } : undefined;
}
