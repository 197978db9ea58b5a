// Reads the names and paths in which routes are written.
import { ts } from 'ts-morph';
import type { CodeSymbol, FileModel } from '../../../contracts/code-model.js';
import { markConstant } from '../../../contracts/routes.js';
import { outermostSymbols } from '../../../graph/outermost.js';
import { declares, nearestPackage, readManifests } from '../manifest.js';

export function findEnclosingFunction(file: FileModel, node: ts.Node): CodeSymbol | undefined {
  const at = node.getStart();
  return outermostSymbols(file).find(
    ({ kind, body }) => kind !== 'class' && body.start <= at && at < body.end,
  );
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

export function hasDependency(root: string, file: string, name: string): boolean {
  return readManifests(root, nearestPackage(root, file)).some((manifest) => declares(manifest, name));
}
