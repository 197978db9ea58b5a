// Reads the names and paths in which routes are written.
import { ts } from 'ts-morph';
import type { CodeSymbol, FileModel } from '../../../contracts/code-model.js';
import { markConstant } from '../../../contracts/routes.js';
import { outermostSymbols } from '../../../graph/outermost.js';
import { relativePath } from '../../paths.js';
import { readChain } from '../analysis/expressions.js';
import { declares, nearestPackage, readManifests } from '../manifest.js';

/** `a.b` for `a.b` and for a call of it; empty for any other expression. */
export function readDottedName(node: ts.Node): string {
  const { root, members } = readChain(ts.isCallExpression(node) ? node.expression : node);
  return ts.isIdentifier(root) ? [root.text, ...members].join('.') : '';
}

export function findEnclosingFunction(file: FileModel, node: ts.Node): CodeSymbol | undefined {
  const at = node.getStart();
  return outermostSymbols(file).find(
    ({ kind, body }) => kind !== 'class' && body.start <= at && at < body.end,
  );
}

export function findLine(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

/** `/users/{id}` for `users/:id/`, and nothing for `/`. */
export function plainPath(written: string): string {
  return `/${written}`
    .replace(/:(\w+)(\([^)]*\))?\??/g, '{$1}')
    .replace(/\/+/g, '/')
    .replace(/\/$/, '');
}

/** A text, a template or a constant; of a list, the first. */
export function readPrefix(node: ts.Node | undefined): string {
  if (!node || ts.isStringLiteralLike(node)) return plainPath(node?.text ?? '');
  if (ts.isArrayLiteralExpression(node)) return readPrefix(node.elements[0]);
  if (!ts.isTemplateExpression(node)) return markConstant(node.getText());
  const spans = node.templateSpans.map(
    ({ expression, literal }) => markConstant(expression.getText()) + literal.text,
  );
  return plainPath(node.head.text + spans.join(''));
}

/** The path that a router makes of folders: `[id]` is a parameter, and `(group)` is no part of it. */
export function pathOfFolders(folders: string): string {
  return plainPath(
    folders
      .replace(/\[+(?:\.{3})?(\w*)\]+/g, (_, name) => `:${name || 'rest'}`)
      .replace(/\(\w[^/]*\)|(^|\/)index$/g, ''),
  );
}

export function hasDependency(root: string, file: string, name: string): boolean {
  return readManifests(root, nearestPackage(root, file)).some((manifest) => declares(manifest, name));
}

export function pathInPackage(root: string, file: string): string {
  return relativePath(nearestPackage(root, file), file);
}
