// The code model of a JavaScript or TypeScript file: in full, or skimmed for a first index.
import { ts } from 'ts-morph';
import type { Analysis, Parsed, Skimmed } from '../../../contracts/analysis.js';
import type { FileModel } from '../../../contracts/code-model.js';
import { Lines } from '../../../graph/lines.js';
import { isComponent, isTest, mayBeTest } from '../../../project/file-kinds.js';
import { assemble } from '../../common/model/assemble.js';
import { reportBroken, unlessTooDeep } from '../../common/model/broken.js';
import { Transcript } from '../../common/model/transcript.js';
import { createSourceFile, findSyntaxProblem, parseSource } from '../syntax.js';
import { parseComponent } from './component.js';
import { grantAccess } from './declarations/access.js';
import { readTopLevel } from './declarations/top-level.js';
import { detectModuleSystem, readImport } from './imports.js';
import { transcribe } from './transcribe.js';

/** vitest takes a source file with this text for one of tests too. */
const inSourceMark = 'import.meta.vitest';

const { forEachChild, SyntaxKind: Kind } = ts;
const { LastToken } = Kind;
const mayImport = new Set([
  Kind.CallExpression,
  Kind.ImportDeclaration,
  Kind.ExportDeclaration,
  Kind.ExternalModuleReference,
  Kind.ImportType,
]);

export const analysis: Analysis = {
  parse: unlessTooDeep(parse),
  skim: unlessTooDeep<Skimmed>((path, text) => {
    // Only its uses tell whether such a file is a test.
    if (mayBeTest(path) || isComponent(path) || text.includes(inSourceMark)) return parse(path, text);
    return skim(path, text);
  }),
};

function parse(path: string, text: string): Parsed {
  if (isComponent(path)) return parseComponent(path, text);
  const source = parseSource(path, text);
  const lines = new Lines(text);
  const error = findSyntaxProblem(source);
  if (error) return reportBroken(error, lines);
  const outline = readTopLevel(source, lines, 'all');
  grantAccess(outline, [...outline.symbols, ...outline.definitions]);
  const code = new Transcript(outline);
  const imports = transcribe(source, outline, code);
  const modules = detectModuleSystem(source, outline.exports.length + imports.length > 0);
  const facts = { path, language: 'javascript', test: isTest(path), imports, exports: outline.exports };
  const model = assemble({ ...facts, ...(modules && { modules }) }, outline, code);
  model.test ||= mayBeTest(path) && declaresTests(model);
  if (!model.test && text.includes(inSourceMark)) model.holdsTests = true;
  return { status: 'parsed', model };
}

function declaresTests({ uses, imports }: FileModel): boolean {
  return (
    imports.some(({ specifier }) => /^(node:test|bun:test|vitest|@jest\/globals)$/.test(specifier)) ||
    uses.some(({ path: [owner, name] }) => owner === 'Deno' && name === 'test') ||
    uses.some(({ path: [name = ''], call }) => call && /^(test|it|describe|suite|assert)$/.test(name))
  );
}

/** Leaves out what takes most of an analysis: doc comments, signatures, the uses of names, and hashes. */
function skim(path: string, text: string): Parsed<Skimmed> {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  };
  const source = createSourceFile(path.toLowerCase(), text, options);
  const candidates = linkParents(source);
  const lines = new Lines(text);
  const error = findSyntaxProblem(source);
  if (error) return reportBroken(error, lines);
  const outline = readTopLevel(source, lines, 'names');
  grantAccess(outline, outline.symbols);
  const imports = candidates.flatMap((node) => readImport(outline, node) ?? []);
  const modules = detectModuleSystem(source, outline.exports.length + imports.length > 0);
  return {
    status: 'parsed',
    model: { language: 'javascript', test: isTest(path), modules, imports, symbols: outline.symbols },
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
