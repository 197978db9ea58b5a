// Reads the calls that make up Ruby's tests: `describe`, `it`, `let`.
import type { TestHead } from '../../common/tests/form/form.js';
import { dedent } from '../../common/tests/lines.js';
import { isText, listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

/** The method that a call names, if it has no receiver but RSpec. */
export function readCallee(node: Syntax | undefined): string {
  const isOwn = node?.type === 'call' && /^((::)?RSpec)?$/.test(node.get('receiver')?.text ?? '');
  return (isOwn && node.get('method')?.text) || '';
}

export const listArguments = (call: Syntax | undefined): Syntax[] =>
  call?.get('arguments')?.named.filter(({ type }) => type !== 'heredoc_body') ?? [];

/** Of a method, a class, or a call's block. */
export const listStatements = (node: Syntax): Syntax[] =>
  (node.get('block') ?? node).get('body')?.named ?? [];

/** The same as text, without its indent. `text` is what was parsed. */
export function bodyText(node: Syntax, text: string): string {
  const [first] = listStatements(node);
  const tokens = listTokens(node);
  const end = text.slice(0, tokens.at(-1)?.start).trimEnd().length;
  return first ? dedent(text, { start: first.start, end }, tokens.filter(isText)) : '';
}

export const isExample = (node: Syntax): boolean =>
  /^([xf]?(it|specify|example|scenario)|test)$/.test(readCallee(node)) && node.get('block') !== undefined;

export function readTest(node: Syntax): TestHead | undefined {
  if (node.type === 'method') {
    const nameNode = node.get('name');
    if (!nameNode?.text.startsWith('test_')) return undefined;
    return { name: nameNode.text, nameNode, opens: (node.get('parameters') ?? nameNode).end };
  }
  const [nameNode] = isExample(node) ? listArguments(node) : [];
  const opener = node.get('block')?.get('parameters') ?? node.get('block')?.children[0];
  if (nameNode?.type !== 'string' || !opener) return undefined;
  const title = readTitle(nameNode);
  const name = readCallee(node) === 'test' ? `test_${title.replace(/\s+/g, '_')}` : title;
  return { name, nameNode, opens: opener.end };
}

export function readTitle({ text, children }: Syntax): string {
  const inner = text.slice(children[0]?.text.length, -1);
  if (text.startsWith("'")) return inner.replace(/\\(['\\])/g, '$1');
  return inner.replace(/\\(.)/g, (_, mark) => ({ n: '\n', t: '\t' })[mark as string] ?? mark);
}

export const quoted = (title: string): string => `"${title.replace(/["\\]|#(?=[{$@])/g, '\\$&')}"`;

export function readMembers(node: Syntax): Syntax[] | undefined {
  const members = listStatements(node);
  if (/^(describe|context|feature)$/.test(readCallee(node))) return node.get('block') && members;
  if (node.type !== 'class' && node.type !== 'module') return undefined;
  const isSuite = /(Test|TestCase|Spec)$/.test(node.get('superclass')?.text ?? '');
  return isSuite || members.some((member) => readTest(member) ?? readMembers(member)) ? members : undefined;
}

/** The names that a `let` or a `subject` gives, its own first. */
export function helperNames(node: Syntax): string[] | undefined {
  const callee = readCallee(node);
  if (!/^(let|subject)!?$/.test(callee) || !node.get('block')) return undefined;
  const own = listArguments(node).map(({ text }) => text.replace(/\W/g, ''));
  return callee.startsWith('let') ? own : [...own, 'subject', 'is_expected'];
}
