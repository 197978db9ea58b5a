// The mutants of a language with a `LanguageShape`. Each is a changed copy of an expression, so that it compiles beside the original.
import type { Syntax } from '../../syntax.js';
import { joinTokens } from '../declarations.js';
import { isText, listTokens } from '../tree.js';
import { arithmetic, boundaries, isNeutral, negations } from './operators.js';

/** Another expression of the same type, as far as that can be told without types. */
export interface Mutation {
  changed: Syntax;
  replacement: string;
  /** The whole expression, on one line. */
  mutated: string;
  gives: 'truth' | 'value';
}

const maxCopiedLength = 300;
/** Opens a block, declares or assigns a variable, or needs its line break: `{`, `let`, `instanceof`, `<<~TEXT`. */
const uncopyableToken = /^(\{|do|let|instanceof|is|!is|=)$|\n|^<<[~-]?\w/;
const opposites: Record<string, string> = {
  ...negations,
  '===': '!==',
  '!==': '===',
  '&&': '||',
  '||': '&&',
  and: 'or',
  or: 'and',
};
/** No mutant divides, since some languages compute it even while it is off. */
const otherSums: Record<string, string> = { ...arithmetic, '*': '+' };

export function listMutations(node: Syntax): Mutation[] {
  const isLiteral = node.end - node.start <= 5 && /^(true|false)$/.test(node.text) && !node.named[0];
  const isInText = node.parent !== undefined && isText(node.parent);
  if (isLiteral && !isInText && isReturned(node))
    return [change(node, node, String(node.text !== 'true'), 'truth')];
  const [left, operator, right] = splitBinary(node);
  if (!left || !operator || !right || !isPlain(node)) return [];
  const { text } = operator;
  const sum = otherSums[text];
  // `+` also joins text, and a message is not worth a test.
  if (sum && (listTokens(node).some(isText) || isNeutral(text, right.text))) return [];
  const gives = sum ? 'value' : 'truth';
  const others = [sum, opposites[text], boundaries[text]].flatMap((other) => other ?? []);
  const numbers = others.length > 0 && !boundaries[text] ? [left, right] : [];
  return [
    ...others.map((other) => change(node, operator, other, gives)),
    ...numbers
      .filter((operand) => /^(0|[1-9]\d{0,8})$/.test(operand.text))
      .map((operand) => change(node, operand, String(Number(operand.text) + 1), gives)),
  ];
}

/** For a condition with no operator to turn round. */
export function negateCondition(condition: Syntax): Mutation[] {
  if (opposites[splitBinary(condition)[1]?.text ?? ''] || !isPlain(condition)) return [];
  return [change(condition, condition, `!(${joinTokens(listTokens(condition))})`, 'truth')];
}

function splitBinary(node: Syntax): Syntax[] {
  return /^binary(_expression)?$/.test(node.type) && node.children.length === 3 ? node.children : [];
}

function isReturned({ parent }: Syntax): boolean {
  return /^return/.test(parent?.type ?? '') || /^return/.test(parent?.parent?.type ?? '');
}

/** It can be written twice, and on one line. */
function isPlain(node: Syntax): boolean {
  return (
    node.end - node.start <= maxCopiedLength &&
    !listTokens(node).some(({ text }) => uncopyableToken.test(text))
  );
}

function change(node: Syntax, changed: Syntax, replacement: string, gives: Mutation['gives']): Mutation {
  const tokens = listTokens(node);
  const before = joinTokens(tokens.filter(({ end }) => end <= changed.start));
  const after = joinTokens(tokens.filter(({ start }) => start >= changed.end));
  return { changed, replacement, mutated: `${before} ${replacement} ${after}`.trim(), gives };
}
