// What a declaration says of itself: its parameters and result, from types or JSDoc, and its documentation.

import { ts } from 'ts-morph';
import type { CodeSymbol, Parameter } from '../../../../contracts/code-model.js';
import type { Lines } from '../../../../graph/lines.js';
import { cleanDocs, type Docs, oneLine } from '../../../common/model/text.js';
import { isAsync } from '../../tree.js';

type Description = Pick<CodeSymbol, 'parameters' | 'returns' | 'async' | 'generator' | 'stub'>;

export function describeFunction(node: ts.FunctionLikeDeclaration, site: ts.Node): Description {
  const tags = [...new Set([node, site].flatMap((each) => ts.getJSDocTags(each)))];
  const parameterTags = tags.filter(ts.isJSDocParameterTag).filter(({ name }) => ts.isIdentifier(name));
  const returns = node.type ? readCode(node.type) : typeInTag(tags.find(ts.isJSDocReturnTag));
  const parameters = node.parameters.filter(({ name }) => name.getText() !== 'this');
  const findTag = ({ name }: ts.ParameterDeclaration, index: number) =>
    ts.isIdentifier(name)
      ? parameterTags.find((tag) => tag.name.getText() === name.text)
      : parameterTags[index];
  return {
    parameters: parameters.map((parameter, index) => readParameter(parameter, findTag(parameter, index))),
    ...(returns && { returns }),
    async: isAsync(node),
    generator: node.asteriskToken !== undefined,
    stub: isStub(node),
  };
}

/** The declaration from after its decorators to `end`. */
export function readHead(site: ts.Node, end: number): string {
  const decorator = (site as ts.HasModifiers).modifiers?.findLast(ts.isDecorator);
  return withoutLayout(site.getSourceFile().text.slice(decorator?.end ?? site.getStart(), end));
}

function readParameter(node: ts.ParameterDeclaration, tag: ts.JSDocParameterTag | undefined): Parameter {
  const type = node.type ? readCode(node.type) : typeInTag(tag);
  const optionalByTag =
    tag?.isBracketed || tag?.typeExpression?.type.kind === ts.SyntaxKind.JSDocOptionalType;
  return {
    name: readCode(node.name),
    kind: node.dotDotDotToken ? 'rest' : 'positional',
    ...(type && { type }),
    ...(node.initializer && { default: withoutComments(node.initializer.getText()) }),
    optional: Boolean(
      node.questionToken || node.initializer || node.dotDotDotToken || (!node.type && optionalByTag),
    ),
  };
}

function typeInTag(tag: ts.JSDocParameterTag | ts.JSDocReturnTag | undefined): string | undefined {
  const type = tag?.typeExpression?.type;
  if (!type) return undefined;
  if (ts.isJSDocTypeLiteral(type)) return typeOfProperties(type);
  const lines = (ts.isJSDocOptionalType(type) ? type.type : type).getText().split('\n');
  return oneLine(
    lines.map((line, index) => (index > 0 ? line.trimStart().replace(/^\*/, '') : line)).join('\n'),
  );
}

/** `@param {Object} options` followed by `@param {number} options.limit`. */
function typeOfProperties({ jsDocPropertyTags = [], isArrayType }: ts.JSDocTypeLiteral): string {
  const members = jsDocPropertyTags.map((tag) => {
    const name = ts.isIdentifier(tag.name) ? tag.name.text : tag.name.right.text;
    return `${name}${tag.isBracketed ? '?' : ''}: ${typeInTag(tag as ts.JSDocParameterTag) ?? 'any'}`;
  });
  return `{ ${members.join('; ')} }${isArrayType ? '[]' : ''}`;
}

function isStub({ body, parameters }: ts.FunctionLikeDeclaration): boolean {
  if (!body || !ts.isBlock(body)) return false;
  const [first, second] = body.statements.filter((statement) => !ts.isEmptyStatement(statement));
  // `constructor(private limit: number) {}` has its work in its parameters.
  if (!first) return !parameters.some((parameter) => ts.getModifiers(parameter)?.length);
  return (
    !second &&
    ts.isThrowStatement(first) &&
    /not[ _-]?(yet )?implemented|unimplemented|\btodo\b/i.test(first.getText())
  );
}

function readCode(node: ts.Node): string {
  return withoutLayout(node.getText());
}

function withoutLayout(code: string): string {
  return oneLine(withoutComments(code));
}

function withoutComments(code: string): string {
  if (!code.includes('//') && !code.includes('/*')) return code;
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, false, ts.LanguageVariant.Standard, code);
  let kept = '';
  for (let kind = scanner.scan(); kind !== ts.SyntaxKind.EndOfFileToken; kind = scanner.scan()) {
    // Past these, a scanner without a parser cannot tell a comment from the inside of a literal.
    if (kind === ts.SyntaxKind.TemplateHead || kind === ts.SyntaxKind.SlashToken) {
      return kept + code.slice(scanner.getTokenStart());
    }
    const isComment =
      kind === ts.SyntaxKind.SingleLineCommentTrivia || kind === ts.SyntaxKind.MultiLineCommentTrivia;
    if (!isComment) kept += scanner.getTokenText();
  }
  return kept;
}

/** `// eslint-disable-next-line`, `/* c8 ignore next`, `// TODO` */
const directive =
  /^\/[/*][\s/]*(eslint|tslint|jshint|prettier-|biome-|deno-|istanbul |[cv]8 ignore|@ts-|[@#]__|#(end)?region|<reference|TODO\b|FIXME\b)/;
/** `@license`, `@typedef`, `Copyright (c)` */
const aboutSomethingElse =
  /@(license|file|fileoverview|module|packageDocumentation|typedef|callback)\b|^\/\*!|SPDX-|\bCopyright (\(c\)|©|\d)/i;

interface Comment {
  text: string;
  line: number;
  endLine: number;
}

/** The documentation above the first of these nodes that has any. */
export function findDocs(sites: ts.Node[], lines: Lines): Docs {
  return sites.map((site) => readDocs(site, lines)).find(({ docs }) => docs) ?? { docs: '' };
}

function readDocs(site: ts.Node, lines: Lines): Docs {
  const isFirstVariable = ts.isVariableDeclarationList(site.parent) && site.parent.declarations[0] === site;
  const node = isFirstVariable ? site.parent : site;
  const comments = listLeadingComments(node, lines).filter(({ text }) => !aboutSomethingElse.test(text));
  const run: Comment[] = [];
  let line = lines.at(node.getStart());
  for (const comment of comments.toReversed()) {
    if (comment.endLine < line - 1) break;
    if (!directive.test(comment.text)) run.unshift(comment);
    line = comment.line;
  }
  // JSDoc says what it is, so it may stand further off; a remark below it does not replace it.
  const jsDoc = comments.findLast(({ text }) => /^\/\*\*[^*/]/.test(text));
  const block = jsDoc ?? run.findLast(({ text }) => text.startsWith('/*'));
  if (block) return cleanDocs(blockLines(block.text), block.line);
  const [first] = run;
  if (!first) return { docs: '' };
  return cleanDocs(['', ...run.map(({ text }) => text.replace(/^\/+/, ''))], first.line - 1);
}

function listLeadingComments(node: ts.Node, lines: Lines): Comment[] {
  const { text } = node.getSourceFile();
  const line = lines.at(node.getStart());
  const beside = (ts.getTrailingCommentRanges(text, node.pos) ?? []).filter(
    ({ end }) => lines.at(end) === line,
  );
  const ranges = [...(node.pos > 0 ? beside : []), ...(ts.getLeadingCommentRanges(text, node.pos) ?? [])];
  return ranges.map(({ pos, end }) => ({
    text: text.slice(pos, end),
    line: lines.at(pos),
    endLine: lines.at(end),
  }));
}

function blockLines(comment: string): string[] {
  const [first = '', ...rest] = comment.slice(2, -2).split('\n');
  if (rest.at(-1)?.trim() === '*') rest.pop();
  const starred = rest.filter((line) => line.trimStart().startsWith('*'));
  // In a comment without a margin of stars, a star is a bullet or a product.
  const hasMargin = starred.length * 2 > rest.filter((line) => line.trim()).length;
  const body = hasMargin ? rest.map((line) => line.replace(/^\s*\*/, '')) : rest;
  return [first.replace(/^\*+/, ''), ...body];
}
