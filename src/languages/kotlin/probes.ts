// How probes and mutants are written in Kotlin.
import { findBody } from '../common/outline.js';
import { createProbes, putInBraces } from '../common/probes/form-probes.js';
import type { Splicer } from '../common/probes/prober.js';
import { findChild, listTokens } from '../common/tree.js';
import { calls, enter, probe } from '../java/jvm.js';
import type { Syntax } from '../syntax.js';
import { shape } from './shape.js';

export const probes = createProbes({
  shape,
  spelling: () => ({
    ...calls,
    choose: (id, mutated) => [`(if (${probe}.on(${id})) (${mutated}) else (`, '))'],
  }),
  findArms: (choice) => [findNextNamed(choice, ')'), findNextNamed(choice, 'else')],
  // Without `else` the whole was a Unit, and a lambda that ends in it may have to give one.
  afterElseAdded(splicer, taken) {
    if (taken.type === 'block') splicer.insert(taken.end - 1, '; Unit ');
    else splicer.wrap(taken, '', '; Unit');
  },
  putFirst,
  leavesAlone: (node) => node.type === 'annotation' || isContract(node) || isMisread(node),
  spares: (node) => castsSmartly(node) || isTypeArgument(node) || joinsOthers(node),
  enter,
});

function findNextNamed({ children }: Syntax, mark: string): Syntax | undefined {
  const next = children[children.findIndex(({ type }) => type === mark) + 1];
  return next?.isNamed && next !== children[0] ? next : undefined;
}

const isContract = (node: Syntax | undefined): boolean =>
  node?.type === 'call_expression' && node.named[0]?.text === 'contract';

/**
 * Braces around a part of what the grammar did not understand would change the code. It also ends a statement,
 * with no error, before a name that begins with `import`.
 */
function isMisread(node: Syntax): boolean {
  if (node.type === 'ERROR') return true;
  if (!/^(if_expression|when_entry|(for|while)_statement|function_declaration)$/.test(node.type))
    return false;
  const after = node.inside('file')?.text.slice(node.end, node.end + 20) ?? '';
  return node.has('ERROR') || /^[ \t]+(?!(else|while)\b)\w/.test(after);
}

function putFirst(splicer: Splicer, node: Syntax, statement: string): boolean {
  const body = shape.functions.test(node.type) ? findBody(node) : undefined;
  const block = findChild(body?.type === 'function_body' ? body : node, /^block$/);
  const [first] = block?.named ?? [];
  const expression = body?.has('=') ? body.named.at(-1) : undefined;
  let lone: Syntax | undefined;
  if (node.type === 'when_entry') lone = findNextNamed(node, '->');
  else if (/^(for|while)_/.test(node.type)) lone = findNextNamed(node, ')');
  const target = block ?? lone;
  // Unlike a lambda, this keeps a tail call one.
  if (expression) splicer.wrap(expression, `when { else -> { ${statement} `, ' } }');
  else if (first && isContract(first)) splicer.insert(first.end, `; ${statement}`);
  else if (target) putInBraces(splicer, target, statement);
  return true;
}

/** The code after it may count on what it proves. */
const castsSmartly = (node: Syntax): boolean =>
  listTokens(node).some(({ text }) => /^(null|\?\.|\?:|as\??|===|!==)$|^is(Not)?Null/.test(text));

/** The grammar takes `listOf<Int> { }` for two comparisons. */
function isTypeArgument(node: Syntax): boolean {
  const tokens = listTokens(node);
  return tokens.some(
    ({ text, end }, at) =>
      text === '<' && tokens[at + 1]?.start === end && /^[A-Z*(]/.test(tokens[at + 1]?.text ?? ''),
  );
}

/** The compiler would refuse `-` for text, which costs a compilation. */
function joinsOthers(node: Syntax): boolean {
  const file = node.inside('file')?.text ?? '';
  const isText = ({ text }: Syntax) =>
    file.includes(`${text}: String`) || /\.(toString|substring|trim|joinToString)\(.*\)$/s.test(text);
  return node.get('operator')?.text === '+' && node.named.some((side) => isText(side) || joinsOthers(side));
}
