// Decides whether an edit can show only in a test that calls the edited functions.

import type { Analysis } from '../../contracts/analysis.js';
import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { diffFiles, type ParsedText } from '../../graph/diff.js';
import { isComponent } from '../../project/file-kinds.js';
import { isRemembered, listDecorators } from './kept-results.js';

/** The parts of a component that may act as it loads: its scripts, and blocks that a plugin compiles. */
const loadedBlocks = /<(script|i18n|route)(\s[^>]*)?>[\s\S]*?<\/\1>/g;

/** The functions whose bodies changed. Nothing if the edit could matter to a test that calls none of them. */
export function findEditedFunctions(
  before: ParsedText,
  after: ParsedText,
  analysis: Analysis,
): CodeSymbol[] | undefined {
  const { added, removed, docsChanged, codeChanged, affected, any } = diffFiles(before.model, after.model);
  if (!any) return [];
  if (docsChanged.length > 0 || removed.some(matchOutermost(before))) return undefined;
  if ([...added, ...removed].some(({ kind }) => kind === 'class')) return undefined;
  const isOutermost = matchOutermost(after);
  const helpers = added.filter(isOutermost);
  if (!helpers.every((helper) => isNewHelper(helper, before, after))) return undefined;
  const edited = codeChanged.filter(isOutermost);
  const undone = undoEdits(before, after, edited, helpers);
  if (undone === undefined) return undefined;
  // Its markup is the body of a component, and runs only when it is rendered.
  if (isComponent(after.model.path)) return loadsAlike(before, after.model, undone) ? codeChanged : undefined;
  if (!isSameCode(before, undone, analysis)) return undefined;
  return isRemembered(after, [...edited, ...helpers, ...affected.filter(isOutermost)]) ? undefined : edited;
}

/** Only an edited function can call it: it is private, nothing registers it, and it hides no name that was in use. */
function isNewHelper(symbol: CodeSymbol, before: ParsedText, after: ParsedText): boolean {
  const { access, parent, ownName } = symbol;
  const isHook = ownName.startsWith('__');
  return (
    !access &&
    !parent &&
    !isHook &&
    listDecorators(symbol, after.text).length === 0 &&
    !before.text.includes(ownName)
  );
}

/** Today's text with these functions' old bodies, and without the helpers. */
function undoEdits(
  before: ParsedText,
  after: ParsedText,
  edited: CodeSymbol[],
  helpers: CodeSymbol[],
): string | undefined {
  const replacements = helpers.map(({ span }) => ({ ...span, text: '' }));
  for (const { name, body, generator } of edited) {
    const old = before.model.symbols.find((symbol) => symbol.name === name);
    // A `yield` decides whether a call runs the body at all.
    if (!old || old.generator !== generator) return undefined;
    replacements.push({ ...body, text: before.text.slice(old.body.start, old.body.end) });
  }
  let text = after.text;
  for (const replacement of replacements.sort((a, b) => b.start - a.start))
    text = text.slice(0, replacement.start) + replacement.text + text.slice(replacement.end);
  return text;
}

/** Markup can import too, where a plugin finds components by their tags. */
function loadsAlike(before: ParsedText, model: FileModel, text: string): boolean {
  const describe = (source: ParsedText) =>
    JSON.stringify([source.text.match(loadedBlocks), source.model.imports.map(({ specifier }) => specifier)]);
  return describe(before) === describe({ model, text });
}

/** Layout and comments apart. */
function isSameCode({ model, text }: ParsedText, other: string, analysis: Analysis): boolean {
  if (other === text) return true;
  const parsed = analysis.parse(model.path, other);
  return parsed.status === 'parsed' && parsed.model.codeHash === model.codeHash;
}

/** Functions and methods, as opposed to classes and what is nested in a function. */
function matchOutermost({ model }: ParsedText): (symbol: CodeSymbol) => boolean {
  const kinds = new Map(model.symbols.map(({ name, kind }) => [name, kind]));
  return ({ kind, parent = '' }) => kind !== 'class' && (kinds.get(parent) ?? 'class') === 'class';
}
