import type { TestCode } from '../../../contracts/test-syntax.js';
import type { Syntax } from '../../syntax.js';
import { isText } from '../tree.js';
import { Code } from './code.js';
import type { TestForm } from './form.js';

const number = /^\d[\w.]*$/;
const comparison = /^([=!]==?|[<>]=)$/;
const statement = /(_statement|_declaration)$/;

/** The values and comparisons that a test and its support spell, wherever they stand. */
export function givens(form: TestForm, { code, support }: TestCode): string[] {
  return [code, ...support].flatMap((text) => {
    const piece = new Code(form, text);
    const name = piece.test?.nameNode;
    const isSpelled = (node: Syntax) =>
      isText(node) ||
      (!node.children[0] &&
        (number.test(node.text) || /^(true|false)$/.test(node.text) || comparison.test(node.text)));
    const inName = ({ start }: Syntax) => name !== undefined && name.start <= start && start < name.end;
    return piece
      .nodes(isSpelled)
      .filter((node) => !inName(node) && !isMessage(node) && !isIdle(form, node, text))
      .map(({ text: value }) =>
        number.test(value)
          ? String(Number.parseFloat(value.replaceAll('_', '')))
          : value.replace(/^['"`]|['"`]$/g, ''),
      );
  });
}

const isMessage = (node: Syntax): boolean => isText(node) && /%[-+#.\d]*[a-z]|\{[\w:?#]*\}/.test(node.text);

/** It only prepares a mock, or goes into a variable that nothing reads. */
function isIdle(form: TestForm, node: Syntax, code: string): boolean {
  let around = node;
  while (around.parent && !statement.test(around.type) && !/body|^block$/.test(around.parent.type))
    around = around.parent;
  const variable = /^(?:(?:var|val|let|mut|\w+) )*?\$?(\w+) :?= /.exec(around.text.slice(0, 80))?.[1];
  const isUnread =
    variable !== undefined && code.split(/\W+/).filter((word) => word === variable).length === 1;
  return isUnread || (!form.checkIn(around) && Boolean(form.mocking?.test(around.text)));
}
