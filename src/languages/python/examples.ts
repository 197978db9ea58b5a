import type { Node } from 'web-tree-sitter';
import type { ExampleSyntax, Snippet } from '../../contracts/examples.js';
import { grammar } from './grammar.js';

const borrowedWords = new Map([
  ['true', 'True'],
  ['false', 'False'],
  ['null', 'None'],
  ['none', 'None'],
  ['inf', 'float("inf")'],
]);
const plainLeaves = /^(integer|float|true|false|none|string|concatenated_string)$/;
const plainContainers = /^(list|tuple|set|dictionary|pair|parenthesized_expression|unary_operator)$/;

export const examples: ExampleSyntax = {
  lineComment: '#',
  fences: /^(py|python3?|pycon|python-repl)$/,
  packageName: (_root, _packageDir, module) => module.split('.')[0],
  read: (code) => grammar.withTree(code, readSnippet),
  literal: (text) =>
    grammar.withTree(text, (root) => {
      const value = onlyExpression(root);
      return value && plainValue(value);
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
  const statements = root.namedChildren.filter(({ type }) => type !== 'comment');
  // The grammar also takes Python 2's `print x`, which is how a line of prose can begin.
  if (root.hasError || statements.length === 0 || /^(print|exec)_statement$/.test(statements[0]?.type ?? ''))
    return undefined;
  const names = root.descendantsOfType('identifier').filter((name) => !isMemberOrKeyword(name));
  const binds = names.filter(isBound).map(({ text }) => text);
  const reads = names.filter((name) => !insideImport(name) && !isBound(name)).map(({ text }) => text);
  const value = onlyExpression(root);
  if (root.descendantsOfType(['wildcard_import', 'future_import_statement']).length > 0)
    return { kind: 'import', reads, binds: [] };
  if (!value || value.type === 'augmented_assignment') return { kind: 'statement', reads, binds };
  if (value.type === 'assignment') {
    if (!value.childForFieldName('right')) return undefined;
    const simple = value.childForFieldName('left')?.type === 'identifier';
    return {
      kind: 'statement',
      reads,
      binds,
      assigned: simple ? value.childForFieldName('right')?.text : undefined,
    };
  }
  const [argument, ...more] = value.childForFieldName('arguments')?.namedChildren ?? [];
  const prints = /^p?print$/.test(value.childForFieldName('function')?.text ?? '') && more.length === 0;
  return {
    kind: 'expression',
    reads,
    binds,
    printed: prints && !argument?.type.endsWith('splat') ? argument?.text : undefined,
  };
}

function onlyExpression(root: Node): Node | undefined {
  const [statement, ...others] = root.namedChildren.filter(({ type }) => type !== 'comment');
  if (root.hasError || others.length > 0 || statement?.type !== 'expression_statement') return undefined;
  return statement.namedChildCount === 1 ? statement.namedChildren[0] : undefined;
}

function plainValue(node: Node): string | undefined {
  if (node.type === 'integer' && /^0\d*[1-9]/.test(node.text)) return undefined;
  if (plainLeaves.test(node.type))
    return node.descendantsOfType('interpolation').length > 0 ? undefined : node.text;
  if (node.type === 'identifier') return borrowedWords.get(node.text.toLowerCase());
  if (node.text === 'set()') return node.text;
  if (!plainContainers.test(node.type)) return undefined;
  let text = node.text;
  for (const child of node.namedChildren.toReversed()) {
    const value = child.type === 'comment' ? '' : plainValue(child);
    if (value === undefined) return undefined;
    text =
      text.slice(0, child.startIndex - node.startIndex) +
      value +
      text.slice(child.endIndex - node.startIndex);
  }
  return text;
}

const isField = (node: Node, field: string): boolean => node.parent?.childForFieldName(field)?.id === node.id;

function isMemberOrKeyword(name: Node): boolean {
  return isField(name, 'attribute') || (name.parent?.type === 'keyword_argument' && isField(name, 'name'));
}

function insideImport(name: Node): boolean {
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
  if (
    /^(pattern_list|tuple_pattern|list_pattern|as_pattern_target|aliased_import|(lambda_)?parameters)$/.test(
      holder.type,
    )
  )
    return true;
  if (/^(function|class)_definition$/.test(holder.type)) return isField(name, 'name');
  return /^(assignment|for_statement|for_in_clause)$/.test(holder.type) && isField(name, 'left');
}
