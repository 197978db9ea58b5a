// Reads the literals of a configuration file without running it.
import { join } from 'node:path';
import { ts } from 'ts-morph';
import { parseSource } from '../../languages/javascript/syntax.js';
import { readText } from '../../languages/package-files.js';
import { asStrings } from '../../languages/parsed-data.js';

/** Stands, in a list, for what only running the configuration could tell. */
export const unknown = null;

export function configObjects(root: string, file?: string): Record<string, unknown>[] {
  if (!file) return [];
  const text = readText(join(root, file)) ?? '';
  if (file.endsWith('.json')) return readObjectLiterals('config.js', `(${text})`);
  return readObjectLiterals(file, text);
}

export function withDefaults(value: unknown, usual: string[]): string[] {
  const named = asStrings(value);
  return named.length === 0 || [value].flat().includes(unknown) ? [...named, ...usual] : named;
}

/**
 * The literal values of every object in a configuration file, outermost first. The file is a program that
 * may have come with a clone, so it is parsed and never run.
 */
function readObjectLiterals(path: string, text: string): Record<string, unknown>[] {
  const source = parseSource(path, text);
  const constants = new Map<string, ts.Expression>();
  const literals: ts.ObjectLiteralExpression[] = [];
  const nodes: ts.Node[] = [source];
  for (const node of nodes) {
    if (ts.isObjectLiteralExpression(node)) literals.push(node);
    if (ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && node.initializer) {
      constants.set(node.name.text, node.initializer);
    }
    ts.forEachChild(node, (child) => void nodes.push(child));
  }
  // Constants that name each other could otherwise unfold without end.
  let steps = 20_000;
  const read = (node: ts.Node | undefined, depth: number): unknown => {
    if (!node || depth > 12 || steps-- < 0) return unknown;
    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isRegularExpressionLiteral(node)) return node.text.slice(1, node.text.lastIndexOf('/'));
    if (ts.isIdentifier(node)) return read(constants.get(node.text), depth + 1);
    if (ts.isSpreadElement(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node)) {
      return read(node.expression, depth + 1);
    }
    if (ts.isArrayLiteralExpression(node))
      return node.elements.flatMap((element) => read(element, depth + 1));
    if (!ts.isObjectLiteralExpression(node)) return unknown;
    const entries: [string, unknown][] = [];
    for (const property of node.properties) {
      const name = property.name && 'text' in property.name ? property.name.text : undefined;
      const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
      if (name) entries.push([name, read(value, depth + 1)]);
    }
    return Object.fromEntries(entries);
  };
  return literals.map((literal) => read(literal, 0) as Record<string, unknown>);
}
