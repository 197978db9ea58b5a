// Reads `#[cfg(…)]` conditions, as far as features decide them.
import { endOfBrackets, masked } from '../../../languages/rust/crate/items.js';

/** The conditions in these attributes, such as `all(unix, feature = "metric")`. */
export function readConditions(attributes: string): string[] {
  const code = masked(attributes);
  return Array.from(code.matchAll(/#!?\[\s*cfg\s*\(/g), (found) => {
    const start = found.index + found[0].length;
    return attributes
      .slice(start, endOfBrackets(code, start - 1) - 1)
      .replace(/\s+/g, ' ')
      .trim();
  });
}

/** In a build of tests with these features. Nothing where it depends on something else, such as the system. */
export function evaluateCondition(condition: string, features: Set<string>): boolean | undefined {
  const feature = /^feature ?= ?"([^"]*)"$/.exec(condition)?.[1];
  if (feature !== undefined) return features.has(feature);
  if (condition === 'test') return true;
  const [, operator, inner = ''] = /^(all|any|not) ?\((.*)\)$/.exec(condition) ?? [];
  if (!operator) return undefined;
  const values = splitOperands(inner).map((operand) => evaluateCondition(operand, features));
  if (operator === 'all' && values.includes(false)) return false;
  if (operator === 'any' && values.includes(true)) return true;
  if (values.includes(undefined)) return undefined;
  return operator === 'not' ? !values[0] : operator === 'all';
}

function splitOperands(text: string): string[] {
  const code = masked(text);
  const operands: string[] = [];
  let start = 0;
  for (let at = 0; at <= code.length; at++) {
    if (code[at] === '(') at = endOfBrackets(code, at) - 1;
    else if (code[at] === ',' || at === code.length) {
      operands.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  return operands.filter(Boolean);
}
