// Keeps ignored files and secrets out of the page.

import type { Project } from '../../../contracts/project.js';
import { isTest } from '../../../project/file-kinds.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { ProjectScope } from '../../../project/scope.js';
import { createRedactor } from '../../../project/secrets.js';
import { escapeControls, plainText } from '../../plain-text.js';

export interface PageRedactor {
  hides(path: string): boolean;
  /** For source and names, in which nothing may be dropped unseen. */
  code(text: string): string;
  /** For what a runner or the judge said. */
  words(text: string): string;
}

/** A secret that was cut short is no longer known by its value or its shape. */
const cutWord = /(?<![^\s"'`(),:=[\]{}])[^\s"'`(),:=[\]{}…]{6,}…/g;

/** `sources` are the texts of the project's files, earlier versions too. */
export function createPageRedactor(project: Project, sources: string[]): PageRedactor {
  const redactKnown = createRedactor(project);
  const maskAgain = createRepeatMask(sources, redactKnown);
  const redact = (text: string) => maskAgain(redactKnown(text));
  const scope = new ProjectScope(project, () => 'selected');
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

const mask = '[redacted]';
const gap = String.raw`[^\p{L}\p{N}\n]*`;
const headLength = 12;

/**
 * In source, a secret is known by what stands around it: `password === '…'`. As a test's input, result or name it stands
 * alone, so whatever `redact` masks in these sources is masked wherever it comes again.
 */
function createRepeatMask(sources: string[], redact: (text: string) => string): (text: string) => string {
  const secrets = [...new Set(sources.flatMap((source) => findMaskedTexts(source, redact(source))))]
    .filter(isDistinct)
    .sort((a, b) => b.length - a.length);
  if (secrets.length === 0) return (text) => text;
  const cutShort = secrets
    .filter(({ length }) => length > headLength)
    .map((secret) => `${loosePattern(secret.slice(0, headLength))}[^…\\n]{0,${secret.length}}(?=…)`);
  const any = new RegExp([...secrets.map(loosePattern), ...cutShort].join('|'), 'giu');
  return (text) => text.replace(any, mask);
}

function findMaskedTexts(source: string, redacted: string): string[] {
  const [first = '', ...kept] = redacted.split(mask);
  let from = first.length;
  return kept.flatMap((piece) => {
    const end = piece === '' ? source.length : source.indexOf(piece, from);
    if (end < 0) return [];
    const secret = source.slice(from, end);
    from = end + piece.length;
    return secret.includes(mask) ? [] : secret;
  });
}

/** A short word may be a name in the code too. */
function isDistinct(secret: string): boolean {
  const isMixed = /\d/.test(secret) && /\p{L}/u.test(secret);
  return splitWords(secret.slice(0, headLength)).join('').length >= 6 && (isMixed || secret.length >= 16);
}

/** A test's name spells its input with other marks between the words, and in other letter case. */
const loosePattern = (secret: string): string => splitWords(secret).join(gap);

const splitWords = (text: string): string[] => text.match(/[\p{L}\p{N}]+/gu) ?? [];
