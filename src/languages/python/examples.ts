// How the code and the values in a Python example are read and rewritten.
import type { Node } from 'web-tree-sitter';
import type { ExampleSyntax, Snippet } from '../../contracts/examples.js';
import { buildSet } from '../common/values/tables.js';
import { grammar } from './grammar.js';

/** People write values in JSON's words, and as Python prints them. */
const borrowedWords = new Map([
  ['true', 'True'],
  ['false', 'False'],
  ['null', 'None'],
  ['none', 'None'],
  ['inf', 'float("inf")'],
]);
const plainLeaves = buildSet('integer float true false none string concatenated_string');
const plainContainers = buildSet('list tuple set dictionary pair parenthesized_expression unary_operator');
/** The nodes that bind every name directly in them. */
const binders = buildSet(
  'pattern_list tuple_pattern list_pattern as_pattern_target aliased_import parameters lambda_parameters',
);

export const examples: ExampleSyntax = {
  lineComment: '#',
  fences: /^(py|python3?|pycon|python-repl)$/,
  packageName: (_root, _packageDir, module) => module.split('.')[0],
  read: (code) => grammar.withTree(code, readSnippet),
  literal: (text) =>
    grammar.withTree(text, (root) => {
      const value = findOnlyExpression(root);
      return value && writePlainValue(value);
    }),
  stringLiteral: (text) => JSON.stringify(text),
  asText: (expression, how) => `${how === 'printed' ? 'str' : 'repr'}(${expression})`,
  rounded: (expression, digits) => `round(${expression}, ${digits})`,
  settled: (call, how) => (how === 'async' ? `await ${call}` : `list(${call})`),
  printing: /^(print|(pprint\.)?(pprint|pp)|sys\.stdout\b.*)$/,
  volatile:
    /^(random|secrets|uuid|time|locale|platform|socket|getpass|os\.(environ|getenv|getcwd|urandom)|open|input|id|hash)\b|\b(now|utcnow|today|random|shuffle|choice|randint|sample|uuid[14]|cwd|home)$/,
};

function readSnippet(root: Node): Snippet | undefined {
  const first = root.namedChildren.find(({ type }) => type !== 'comment');
  // The grammar also takes Python 2's `print x`, which is how a line of prose can begin.
  if (root.hasError || !first || /^(print|exec)_statement$/.test(first.type)) return undefined;
  const names = root.descendantsOfType('identifier').filter((name) => !isMemberOrKeyword(name));
  const binds = names.filter(isBound).map(({ text }) => text);
  const reads = names.filter((name) => !isImported(name) && !isBound(name)).map(({ text }) => text);
  const value = findOnlyExpression(root);
  if (root.descendantsOfType(['wildcard_import', 'future_import_statement']).length > 0)
    return { kind: 'import', reads, binds: [] };
  if (!value || value.type === 'augmented_assignment') return { kind: 'statement', reads, binds };
  if (value.type === 'assignment') {
    const right = value.childForFieldName('right');
    if (!right) return undefined;
    const isSimple = value.childForFieldName('left')?.type === 'identifier';
    return { kind: 'statement', reads, binds, assigned: isSimple ? right.text : undefined };
  }
  return { kind: 'expression', reads, binds, printed: findPrinted(value) };
}

function findPrinted(call: Node): string | undefined {
  if (!/^p?print$/.test(call.childForFieldName('function')?.text ?? '')) return undefined;
  const [argument, ...more] = call.childForFieldName('arguments')?.namedChildren ?? [];
  return more.length > 0 || argument?.type.endsWith('splat') ? undefined : argument?.text;
}

function findOnlyExpression(root: Node): Node | undefined {
  const [statement, ...others] = root.namedChildren.filter(({ type }) => type !== 'comment');
  if (root.hasError || others.length > 0 || statement?.type !== 'expression_statement') return undefined;
  return statement.namedChildCount === 1 ? statement.namedChildren[0] : undefined;
}

function writePlainValue(node: Node): string | undefined {
  // The grammar takes `007`, and Python does not.
  if (node.type === 'integer' && /^0\d*[1-9]/.test(node.text)) return undefined;
  if (plainLeaves.has(node.type))
    return node.descendantsOfType('interpolation').length > 0 ? undefined : node.text;
  if (node.type === 'identifier') return borrowedWords.get(node.text.toLowerCase());
  if (node.text === 'set()') return node.text;
  if (!plainContainers.has(node.type)) return undefined;
  let text = node.text;
  for (const child of node.namedChildren.toReversed()) {
    const value = child.type === 'comment' ? '' : writePlainValue(child);
    if (value === undefined) return undefined;
    const start = child.startIndex - node.startIndex;
    text = text.slice(0, start) + value + text.slice(child.endIndex - node.startIndex);
  }
  return text;
}

const isField = (node: Node, field: string): boolean => node.parent?.childForFieldName(field)?.id === node.id;

function isMemberOrKeyword(name: Node): boolean {
  return isField(name, 'attribute') || (name.parent?.type === 'keyword_argument' && isField(name, 'name'));
}

function isImported(name: Node): boolean {
  return /^(dotted_name|aliased_import)$/.test(name.parent?.type ?? '');
}

function isBound(name: Node): boolean {
  const holder = name.parent;
  if (!holder) return false;
  if (holder.type === 'dotted_name') {
    return (
      holder.firstNamedChild?.id === name.id &&
      holder.parent?.type !== 'aliased_import' &&
      !isField(holder, 'module_name')
    );
  }
  if (binders.has(holder.type)) return true;
  if (/^(function|class)_definition$/.test(holder.type)) return isField(name, 'name');
  return /^(assignment|for_statement|for_in_clause)$/.test(holder.type) && isField(name, 'left');
}
