import { ts } from 'ts-morph';
import type { Parsed, Skimmed } from '../../../contracts/analysis.js';
import { Lines } from '../../../graph/lines.js';
import { isTest } from '../../../project/file-kinds.js';
import { grantAccess } from './declarations/access.js';
import { readTopLevel } from './declarations/top-level.js';
import { firstError } from './errors.js';
import { importAt, moduleSystemOf } from './imports.js';

const { forEachChild, SyntaxKind: Kind } = ts;
const { LastToken } = Kind;
const mayImport = new Set([
  Kind.CallExpression,
  Kind.ImportDeclaration,
  Kind.ExportDeclaration,
  Kind.ExternalModuleReference,
  Kind.ImportType,
]);

/** Leaves out what takes most of an analysis: doc comments, signatures, the uses of names, and hashes. */
export function skim(path: string, text: string): Parsed<Skimmed> {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const source = ts.createSourceFile(path.toLowerCase(), text, options);
  const candidates = linkParents(source);
  const lines = new Lines(text);
  const error = firstError(source);
  if (error) return { status: 'broken', line: lines.at(error.at), message: error.message };
  const found = readTopLevel(source, lines, 'names');
  grantAccess(found, found.symbols);
  const imports = candidates.flatMap((node) => importAt(found, node) ?? []);
  const modules = moduleSystemOf(source, found.exports.length + imports.length > 0);
  return {
    status: 'parsed',
    model: { language: 'javascript', test: isTest(path), modules, imports, symbols: found.symbols },
  };
}

/** Several times quicker than the compiler's own pass. Gives the nodes that may be imports. */
function linkParents(source: ts.SourceFile): ts.Node[] {
  const candidates: ts.Node[] = [];
  let parent: ts.Node = source;
  function visit(node: ts.Node): void {
    const { kind } = node;
    const outer = parent;
    (node as { parent: ts.Node }).parent = outer;
    if (kind <= LastToken) return;
    if (mayImport.has(kind)) candidates.push(node);
    parent = node;
    forEachChild(node, visit);
    parent = outer;
  }
  forEachChild(source, visit);
  return candidates;
}
