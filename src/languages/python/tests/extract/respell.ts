import type { Import } from '../../../../contracts/cases.js';
import { applySplices, type Splice } from '../../../common/tests/splice.js';
import { actionCode, type Raises, readRaises } from '../checks.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { compound, replacing, replacingStatement } from '../write-code.js';

export const statementTypes = ['assert_statement', 'expression_statement', 'with_statement'];

/** Puts `head` for the call that expects an error. */
export function respell(statement: Node, { call, action }: Raises, head: string): Splice {
  const called = actionCode(action);
  return called ? replacingStatement(statement, compound(`with ${head}`, [called])) : replacing(call, head);
}

/** pytest keeps the error that it caught as `value`, and unittest as `exception`. */
export function withCaughtAs(code: string, imports: Import[], name: 'value' | 'exception'): string {
  const root = parse(code);
  const aliases = root
    .descendants('with_statement')
    .flatMap((one) => readRaises(one, imports)?.alias?.text ?? []);
  const splices = root
    .descendants('attribute')
    .flatMap(({ children: [owner, key] }) =>
      key && /^(value|exception)$/.test(key.text) && aliases.includes(owner?.text ?? '')
        ? [replacing(key, name)]
        : [],
    );
  return applySplices(code, splices);
}
