// Tells half-typed Python from code that parses.

import type { SyntaxProblem } from '../../common/model/broken.js';
import { buildSet } from '../../common/values/tables.js';
import type { Syntax } from '../../syntax.js';
import { findOwner } from './expressions.js';
import type { PythonTree } from './tree.js';

const clauses = ['elif_clause', 'else_clause', 'except_clause', 'except_group_clause', 'finally_clause'];
const keywords = buildSet(
  'and as assert break class continue def del elif else except finally for from global if import in is lambda nonlocal not or pass raise return try while with',
);

/** The grammar is made for editors and accepts much that Python does not. */
export function findSyntaxProblem({ root, errorAt }: PythonTree, text: string): SyntaxProblem | undefined {
  if (errorAt !== undefined) return { at: errorAt, message: 'Invalid syntax.' };
  return badStructure(root, text) ?? unfinishedLine(root, text);
}

function badStructure(node: Syntax, text: string): SyntaxProblem | undefined {
  const message = describeMistake(node);
  if (message) return { at: node.start, message };
  const misplaced = misindented(node, text);
  if (misplaced) return { at: misplaced.start, message: 'The indentation matches no block.' };
  for (const child of node.children) {
    const problem = child.isNamed ? badStructure(child, text) : undefined;
    if (problem) return problem;
  }
  return undefined;
}

function describeMistake(node: Syntax): string | undefined {
  switch (node.type) {
    case 'block':
      return node.children.length === 0 ? 'An indented block is expected.' : undefined;
    case 'try_statement':
      if (node.children.some(({ type }) => /^(except|finally)/.test(type))) return undefined;
      return '`except` or `finally` is expected.';
    case 'print_statement':
    case 'exec_statement':
      return node.has('chevron') ? undefined : 'Parentheses are missing: this is Python 2.';
    case 'identifier':
      return keywords.has(node.text) ? `\`${node.text}\` cannot stand here.` : undefined;
    case 'return_statement':
      return findOwner(node)?.type === 'function_definition' ? undefined : '`return` is outside a function.';
    case 'string':
      return isUnclosed(node) ? 'The string is not closed.' : undefined;
    default:
      return undefined;
  }
}

function isUnclosed(string: Syntax): boolean {
  if (string.children.at(-1)?.text.length === 3) return false;
  return string.children.some(({ type, text }) => type === 'string_content' && /(^|[^\\])\n/.test(text));
}

/** The statements of a block, and the clauses of a statement, start in one column. */
function misindented(node: Syntax, text: string): Syntax | undefined {
  const holdsLines = node.type === 'module' || node.type === 'block' || node.type === 'decorated_definition';
  if (!holdsLines && !node.type.endsWith('_statement')) return undefined;
  const lines = holdsLines
    ? node.named
    : [node, ...node.children.filter(({ type }) => clauses.includes(type))];
  const expected = node.type === 'module' ? '' : lines[0] && readIndent(lines[0], text);
  return lines.find((line, index) => {
    const indent = readIndent(line, text);
    const isOutOfLine = indent === undefined ? index > 0 : indent !== expected;
    return isOutOfLine && !followsSemicolon(node, line);
  });
}

function followsSemicolon({ children }: Syntax, statement: Syntax): boolean {
  const before = children[children.indexOf(statement) - 1];
  return before?.type === ';';
}

/** Nothing for a node that is not the first on its line. */
function readIndent({ start }: Syntax, text: string): string | undefined {
  let at = start;
  while (text[at - 1] === ' ' || text[at - 1] === '\t') at--;
  return at === 0 || text[at - 1] === '\n' || text[at - 1] === '\f' ? text.slice(at, start) : undefined;
}

/** After `total =` or `a +` the grammar reads on in the next line. */
function unfinishedLine(root: Syntax, text: string): SyntaxProblem | undefined {
  let depth = 0;
  let previous: Syntax | undefined;
  for (const leaf of root.leaves()) {
    const gap = previous && depth === 0 ? text.slice(previous.end, leaf.start) : '';
    const breaks = gap.includes('\n') && !gap.trimStart().startsWith('\\');
    if (previous && breaks && !startsLine(leaf))
      return { at: previous.start, message: 'The line is not finished.' };
    if ('([{'.includes(leaf.type)) depth++;
    else if (')]}'.includes(leaf.type)) depth--;
    previous = leaf;
  }
  return undefined;
}

function startsLine(leaf: Syntax): boolean {
  for (let node: Syntax | undefined = leaf; node?.start === leaf.start; node = node.parent) {
    if (clauses.includes(node.type) || /^(module|block|decorated_definition)$/.test(node.parent?.type ?? ''))
      return true;
  }
  return false;
}
