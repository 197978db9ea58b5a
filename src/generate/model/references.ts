// Reads the files that ghost.toml's patterns want in prompts.
import { posix } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { pickReadLimits, readSource } from '../../analyse/read-source.js';
import type { Project } from '../../contracts/project.js';
import { decode } from '../../project/decode.js';
import { isSecretFolder, isSecretPath } from '../../sandbox/view/secrets.js';
import { readDeclaration } from '../web/bodies.js';

/** Such as `/etc`, `~`, `../` or `C:`. */
const leadsOutside = /^(\/|~|\.\.?(\/|$)|[a-z]:)/i;

/**
 * The text of a file that a pattern names, or of `file#Name` in it. ghost.toml may have come with a clone, so it
 * can send nothing that is outside the project, ignored or secret.
 */
export function readReference(
  project: Project,
  index: CodeIndex,
  written: string,
): { text: string } | { problem: string } {
  const [typed = '', name] = written.split('#');
  const path = posix.normalize(typed.replaceAll('\\', '/'));
  if (leadsOutside.test(path)) return { problem: 'it is outside the project' };
  const isHidden =
    isSecretPath(path) ||
    isSecretFolder(posix.dirname(path)) ||
    /(^|\/)\./.test(path) ||
    path === 'ghost.toml';
  if (isHidden || index.scope.private(path)) return { problem: 'it is ignored, or may hold secrets' };
  const found = readSource(pickReadLimits(project), path);
  if (found.status !== 'read')
    return { problem: found.status === 'missing' ? 'there is no such file' : found.reason };
  const declared = name === undefined ? undefined : index.graph.lookup(path, name);
  if (declared && !index.scope.private(declared.file)) return { text: readDeclaration(index, declared) };
  if (name !== undefined) return { problem: `${path} declares no ${name}` };
  const text = decode(found.bytes)?.text;
  return text === undefined ? { problem: 'it is a binary file' } : { text };
}

export function referenceNotices(project: Project, index: CodeIndex): string[] {
  return project.config.patterns.flatMap(({ example, references }, at) =>
    [...(example ? [example] : []), ...references].flatMap((written) => {
      const found = readReference(project, index, written);
      if (!('problem' in found)) return [];
      return `Pattern ${at + 1} in ghost.toml names ${written}, which is left out of prompts: ${found.problem}.\nName a file of the project by its path from the root.`;
    }),
  );
}
