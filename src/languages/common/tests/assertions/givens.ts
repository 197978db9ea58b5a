import type { TestCode } from '../../../../contracts/test-syntax.js';
import type { Syntax } from '../../../syntax.js';
import { isText } from '../../tree.js';
import { ParsedCode } from '../form/code.js';
import type { TestForm } from '../form/form.js';

const number = /^\d[\w.]*$/;
const comparison = /^([=!]==?|[<>]=)$/;
const statement = /(_statement|_declaration)$/;

/** The `total` of `let total = ` or `total := `. */
const assigned = /^(?:(?:var|val|let|mut|\w+) )*?\$?(\w+) :?= /;

export function givens(form: TestForm, { code, support }: TestCode): string[] {
  return [code, ...support].flatMap((text) => {
    const piece = new ParsedCode(form, text);
    const name = piece.test?.nameNode;
    const isInName = ({ start }: Syntax) => name !== undefined && name.start <= start && start < name.end;
    const nodes = piece.nodes(isGiven).filter((node) => !isInName(node) && !isMessage(node));
    return nodes.filter((node) => !isIdle(form, node, text)).map(normalise);
  });
}

function isGiven(node: Syntax): boolean {
  if (isText(node)) return true;
  return !node.children[0] && [number, /^(true|false)$/, comparison].some((kind) => kind.test(node.text));
}

function normalise({ text }: Syntax): string {
  if (number.test(text)) return String(Number.parseFloat(text.replaceAll('_', '')));
  return text.replace(/^['"`]|['"`]$/g, '');
}

/** A string with a placeholder, such as `%d` or `{}`. */
const isMessage = (node: Syntax): boolean => isText(node) && /%[-+#.\d]*[a-z]|\{[\w:?#]*\}/.test(node.text);

/** It only prepares a mock, or goes into a variable that nothing reads. */
function isIdle(form: TestForm, node: Syntax, code: string): boolean {
  let around = node;
  while (around.parent && !statement.test(around.type) && !/body|^block$/.test(around.parent.type))
    around = around.parent;
  const variable = assigned.exec(around.text.slice(0, 80))?.[1];
  const isUnread =
    variable !== undefined && code.split(/\W+/).filter((word) => word === variable).length === 1;
  return isUnread || (!form.readCheck(around) && Boolean(form.mocking?.test(around.text)));
}
