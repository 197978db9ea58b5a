// Where the branches of Python are, and where a probe can stand in each.
import type { Node } from 'web-tree-sitter';
import type { TextRange } from '../../../contracts/code-model.js';
import type { DynamicProber } from '../../common/probes/dynamic-prober.js';
import type { Splicer } from '../../common/probes/prober.js';
import { isField, isLiteral, isString, listParts, toRange, unwrap } from './nodes.js';
import { ghost } from './spelling.js';

/** For a node that decides a branch. */
export function probeCondition(node: Node, parent: Node, prober: DynamicProber): void {
  const isWhole = isCondition(node, parent);
  if (!(isWhole || isLastOperandOfCondition(node, parent)) || isLiteral(node)) return;
  if (isWhole) prober.probeCondition(toRange(node), parent.type === 'while_statement' ? 'loop' : 'if');
  else prober.probeCondition(toRange(node), 'last-operand');
}

/** `a and b` becomes `value(left(a) and b)`, which asks `a` for its truth once and leaves `b` lazy. */
export function probeShortCircuit(node: Node, prober: DynamicProber): void {
  if (node.type !== 'boolean_operator') return;
  const left = node.childForFieldName('left');
  const operator = node.childForFieldName('operator');
  // In `with a or b as c`, the grammar makes `b as c` the operand.
  if (!left || !operator || node.childForFieldName('right')?.type === 'as_pattern') return;
  const branch = prober.addBothWays(toRange(left));
  const swap = prober.offerMutant(toRange(node), operator.type === 'and' ? 'or' : 'and', toRange(operator));
  prober.splicer.wrap(toRange(node), `${ghost}.${isInCondition(node) ? 'truth' : 'value'}(`, ')');
  prober.splicer.wrap(toRange(left), `${ghost}.Left(${branch}, `, `, ${swap ?? -1})`);
}

export function probeBlock(node: Node, prober: DynamicProber): void {
  if (node.type === 'for_in_clause') {
    prober.splicer.wrap(toRange(node), '', ` if ${prober.probeLoop(toRange(node))}`);
    return;
  }
  const kind = classifyBlock(node);
  const body = kind && listParts(node).find((part) => part.type === 'block');
  if (!kind || !body) return;
  const head = findHead(node, body);
  runFirst(body, kind === 'loop' ? prober.probeLoop(head) : prober.probeBlock(kind, head), prober.splicer);
}

/** Up to the colon. */
export function findHead(node: Node, body: Node): TextRange {
  const colon = node.children.findLast((part) => part.type === ':' && part.startIndex < body.startIndex);
  return { start: node.startIndex, end: (colon ?? body).startIndex };
}

function classifyBlock(node: Node): 'loop' | 'caught' | 'hit' | undefined {
  if (node.type === 'for_statement' || node.type === 'while_statement') return 'loop';
  if (node.type === 'except_clause' || node.type === 'except_group_clause') return 'caught';
  // The `else` of an `if` is the condition's other way.
  const isOwnElse = node.type === 'else_clause' && node.parent?.type !== 'if_statement';
  return isOwnElse || node.type === 'case_clause' ? 'hit' : undefined;
}

function isCondition(node: Node, parent: Node): boolean {
  if (parent.type === 'conditional_expression') return listParts(parent)[1]?.id === node.id;
  return parent.type === 'if_clause' || isField(node, parent, 'condition');
}

function isLastOperandOfCondition(node: Node, parent: Node): boolean {
  if (parent.type !== 'boolean_operator' || !isField(node, parent, 'right')) return false;
  return unwrap(node).type !== 'boolean_operator' && isInCondition(parent);
}

/** Where only the truth of `a and b` counts, Python does not ask `a` for it a second time. */
function isInCondition(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  const passesOn = ['boolean_operator', 'parenthesized_expression', 'not_operator'].includes(parent.type);
  return passesOn ? isInCondition(parent) : isCondition(node, parent);
}

/** Says whether a place was found: a block of nothing but plain definitions has none. */
export function runFirst(block: Node, probe: string, splicer: Splicer): boolean {
  const statements = listParts(block);
  const owner = block.parent;
  const isBody = !owner || owner.type === 'module' || isDefinition(owner);
  const preamble = statements.findLast(
    (statement, index) =>
      statement.type === 'future_import_statement' || (isBody && index === 0 && isString(unwrap(statement))),
  );
  if (preamble) splicer.insert(preamble.endIndex, `; ${probe}`);
  return !!preamble || statements.some((statement) => runFirstInStatement(statement, probe, splicer));
}

/** Before anything in the module can call one of its functions. */
export function runFirstInModule(module: Node, code: string, splicer: Splicer): void {
  const { text } = splicer;
  let previousEnd = 0;
  for (const [index, statement] of listParts(module).entries()) {
    if (index === 0 && !isDefinition(statement) && runFirst(module, code, splicer)) return;
    const start = statement.startIndex;
    const lineAbove = text.lastIndexOf('\n', start - 2) + 1;
    if (start > 0 && lineAbove >= previousEnd && /^(?:\n|#[^!])/.test(text.slice(lineAbove, lineAbove + 2))) {
      splicer.insert(lineAbove, `${code} `);
      return;
    }
    if (runFirstInStatement(statement, code, splicer)) return;
    const body = statement.childForFieldName('body');
    const isClass = statement.type === 'class_definition';
    if (index === 0 && isClass && body && runFirst(body, code, splicer)) return;
    const callsInHead = statement.childForFieldName('parameters')?.descendantsOfType('call').length;
    if (index > 0 && (isClass || callsInHead)) {
      splicer.insert(start, `${code}\n`);
      return;
    }
    previousEnd = statement.endIndex;
  }
  splicer.insert(text.length, `\n${code}\n`);
}

function runFirstInStatement(statement: Node, probe: string, splicer: Splicer): boolean {
  const around = (first?: Node | null, last = first) => {
    if (first && last) splicer.wrap({ start: first.startIndex, end: last.endIndex }, `${probe} and (`, ')');
    return !!first;
  };
  switch (statement.type) {
    case 'function_definition':
    case 'class_definition':
      return false;
    case 'decorated_definition':
      return around(listParts(listParts(statement)[0])[0]);
    case 'if_statement':
    case 'while_statement':
      return around(statement.childForFieldName('condition'));
    case 'for_statement':
      return around(statement.childForFieldName('right'));
    case 'match_statement': {
      const subjects = statement.childrenForFieldName('subject');
      return around(subjects[0], subjects.at(-1));
    }
    case 'try_statement': {
      const body = statement.childForFieldName('body');
      return !!body && runFirst(body, probe, splicer);
    }
    case 'with_statement': {
      const context = firstContext(listParts(listParts(statement)[0])[0]);
      if (context) splicer.wrap(toRange(context), `${probe} and `, '');
      return !!context;
    }
    default:
      splicer.insert(statement.startIndex, `${probe}; `);
      return true;
  }
}

/** The grammar reads the parentheses of `with (a as b, c):` as part of an expression. */
function firstContext(item: Node | undefined): Node | undefined {
  const value = listParts(item)[0];
  const isList =
    value?.type === 'tuple' || (value && unwrap(value).type === 'as_pattern' && value.type !== 'as_pattern');
  return isList ? listParts(value)[0] : value;
}

function isDefinition(statement: Node): boolean {
  return statement.type === 'function_definition' || statement.type === 'class_definition';
}
