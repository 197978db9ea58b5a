import type { Project } from '../../../contracts/project.js';
import { isTest } from '../../../project/file-kinds.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { Scope } from '../../../project/scope.js';
import { createRedactor } from '../../../project/secrets.js';
import { escapeControls, plainText } from '../../plain-text.js';
import { maskerOf } from './source-secrets.js';

/** What keeps ignored files and secrets out of a page, which people pass on. */
export interface Discretion {
  hides(path: string): boolean;
  /** For source and names, in which nothing may be dropped unseen. */
  code(text: string): string;
  /** For what a runner or the judge said. */
  words(text: string): string;
}

/** A secret that was cut short is no longer known by its value or its shape. */
const cutWord = /(?<![^\s"'`(),:=[\]{}])[^\s"'`(),:=[\]{}…]{6,}…/g;

/** `sources` are the texts of the project's files, earlier versions too. */
export function discretionFor(project: Project, sources: string[]): Discretion {
  const redactKnown = createRedactor(project);
  const maskAgain = maskerOf(sources, redactKnown);
  const redact = (text: string) => maskAgain(redactKnown(text));
  const scope = new Scope(project, () => 'selected');
  const hidden = new Map<string, boolean>();
  // People keep Ghost's tests out of git because they can be made again, not because they are secret.
  const isHidden = (path: string) =>
    path !== '' && scope.private(path) && !(isTest(path) && mayBeGhosts(path) && scope.indexes(path));
  return {
    hides(path) {
      if (!hidden.has(path)) hidden.set(path, isHidden(path));
      return hidden.get(path) === true;
    },
    code: (text) => escapeControls(redact(text)),
    words: (text) => redact(plainText(text)).replace(cutWord, '…'),
  };
}
