// Finds the comment that documents a declaration.
import { ts } from 'ts-morph';
import type { Lines } from '../../../graph/lines.js';
import { cleanDocs, type Docs } from '../../common/model/text.js';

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
  return [...(node.pos > 0 ? beside : []), ...(ts.getLeadingCommentRanges(text, node.pos) ?? [])].map(
    ({ pos, end }) => ({
      text: text.slice(pos, end),
      line: lines.at(pos),
      endLine: lines.at(end),
    }),
  );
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
