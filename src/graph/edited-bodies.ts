// Recognises an edit that stays inside the bodies of functions.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import { isComponent } from '../project/file-kinds.js';
import type { FileDiff } from './diff.js';

export interface ParsedText {
  model: FileModel;
  text: string;
}

/**
 * The functions through which an edit can show: those whose bodies changed, and those in the file that use them.
 * Nothing if the edit could matter to code that calls none of them.
 */
export function editedBodies(
  before: ParsedText,
  after: ParsedText,
  diff: FileDiff,
): CodeSymbol[] | undefined {
  // A compiler rewrites a component, so the names of the functions that ran are not those of its symbols.
  if (isComponent(after.model.path)) return undefined;
  const { added, removed, docsChanged, codeChanged, affected } = diff;
  if (added.length + removed.length + docsChanged.length > 0) return undefined;
  const kinds = new Map(after.model.symbols.map(({ name, kind }) => [name, kind]));
  const isOutermost = ({ kind, parent = '' }: CodeSymbol) =>
    kind !== 'class' && (kinds.get(parent) ?? 'class') === 'class';
  const edited = codeChanged.filter(isOutermost);
  const was = before.model.symbols.filter(({ name }) => edited.some((now) => now.name === name));
  if (removeBodies(before.text, was) !== removeBodies(after.text, edited)) return undefined;
  return [...edited, ...affected.filter(isOutermost)];
}

/** The text around these bodies. A `yield` in one decides whether a call runs it at all. */
function removeBodies(text: string, symbols: CodeSymbol[]): string {
  let frame = '';
  let at = 0;
  for (const { body, generator } of symbols.toSorted((a, b) => a.body.start - b.body.start)) {
    frame += `${text.slice(at, body.start)}\0${generator}`;
    at = Math.max(at, body.end);
  }
  return frame + text.slice(at);
}
