// How probes and mutants are written in Java.
import { createProbes, putInBraces } from '../common/probes/form-probes.js';
import type { Splicer } from '../common/probes/prober.js';
import { findAll, findChild, isName, listTokens } from '../common/tree.js';
import type { Syntax } from '../syntax.js';
import { calls, enter, probe } from './jvm.js';
import { shape } from './shape.js';

/** Types of nodes: `block`, `if_statement`. */
const holdsStatements =
  /^(block|constructor_body|switch_block_statement_group|(labeled|if|while|do|(enhanced_)?for)_statement)$/;

export const probes = createProbes({
  shape,
  spelling: () => ({
    ...calls,
    either: (id) => [`${probe}.either(${id}, `, ')'],
    choose: (id, mutated) => [`(${probe}.on(${id}) ? (${mutated}) : (`, '))'],
  }),
  putFirst,
  leavesAlone: (node) =>
    /annotation$|^switch_label$/.test(node.type) || isConstant(node) || declaresInCondition(node),
  spares: (node) => joinsText(node) || (node.type === 'binary_expression' && !mayVary(node)),
  enter,
});

function putFirst(splicer: Splicer, node: Syntax, statement: string): boolean {
  const body = node.get('body');
  const first =
    node.type === 'switch_block_statement_group'
      ? node.children.findLast(({ type }) => type === ':')
      : body && findChild(body, /^explicit_constructor_invocation$/);
  if (first) splicer.insert(first.end, ` ${statement}`);
  const arm = node.type === 'switch_rule' ? node.named.at(-1) : undefined;
  const yields = arm?.type === 'expression_statement' && !isStatement(node.inside('switch_expression'));
  if (arm) putInBraces(splicer, arm, yields ? `${statement} yield` : statement);
  return Boolean(first ?? arm);
}

/** The grammar has one node for both kinds of switch. Before an empty statement it takes a statement for an expression. */
function isStatement(choice: Syntax | undefined): boolean {
  const parent = choice?.parent;
  if (parent?.type === 'expression_statement') return parent.parent?.type !== 'switch_rule';
  return holdsStatements.test(parent?.type ?? '');
}

/** By custom, a constant's name is in capitals. */
const mayVary = (node: Syntax): boolean =>
  listTokens(node).some((token) => isName(token) && /^\p{Ll}/u.test(token.text));

/** Its value may have to fit a `byte`, or serve as a label. */
const isConstant = (node: Syntax): boolean => node.type === 'ternary_expression' && !mayVary(node);

/** Through a call, the compiler would lose track of the variable. */
function declaresInCondition(node: Syntax): boolean {
  const condition = node.type === 'ternary_expression' ? node.get('condition') : undefined;
  const parts = condition ? [condition, ...findAll(condition, /^(instanceof|assignment)_expression$/)] : [];
  return parts.some(
    (part) =>
      part.type === 'assignment_expression' ||
      (part.type === 'instanceof_expression' && part.named.length > 2) ||
      part.has('record_pattern'),
  );
}

/** The compiler would refuse `-` for it, which costs a compilation. */
function joinsText(node: Syntax): boolean {
  if (node.get('operator')?.text !== '+') return false;
  const file = node.inside('file')?.text ?? '';
  const names = [node.get('left'), node.get('right')].map(
    (side) => /([\w]+)(\(.*\))?$/s.exec(side?.text ?? '')?.[1] ?? '',
  );
  return (
    names.some(
      (name) =>
        /^(toString|substring|trim|get(Name|Message))$/.test(name) ||
        (file.includes(`String ${name}`) && new RegExp(`\\bString ${name}\\b`).test(file)),
    ) || node.named.some(joinsText)
  );
}
