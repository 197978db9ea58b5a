import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { FileModel } from '../graph/model.js';
import { readPast } from '../judge/past.js';
import type { Site } from '../run/site.js';
import { sourceOf } from '../suite/suite.js';
import { languageFor, type Manner, openSite } from './open-target.js';
import type { Session } from './session.js';

/** The site of one of Ghost's test files, even if its source file was deleted; nothing for any other file. */
export async function openSuiteSite(
  session: Session,
  testFile: string,
  manner: Manner,
): Promise<Site | undefined> {
  const path = sourceOf(session.index, testFile);
  if (!path) return undefined;
  const source = session.index.graph.file(path) ?? (await deletedFile(session, path, testFile));
  return source && openSite(session, source, { testFile, ...manner });
}

async function deletedFile(
  { project, index }: Session,
  path: string,
  testFile: string,
): Promise<FileModel | undefined> {
  // A source that is there but not indexed, because it is half typed or ignored, keeps its tests.
  if (isOnDisk(project.root, path)) return undefined;
  const parsed = (await languageFor(testFile).analysis()).parse(path, '');
  const modules = (await readPast(project.root, index, [path])).get(path)?.model.modules;
  return parsed.status === 'parsed' ? { ...parsed.model, modules } : undefined;
}

export function isOnDisk(root: string, path: string): boolean {
  return existsSync(join(root, path));
}
