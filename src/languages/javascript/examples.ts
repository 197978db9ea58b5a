// How the code and the values in a JavaScript example are read and rewritten.
import { ts } from 'ts-morph';
import type { ExampleSyntax, Snippet } from '../../contracts/examples.js';
import { asStrings } from '../parsed-data.js';
import { readManifests } from './manifest.js';
import { parseSource, parses } from './syntax.js';
import { findOnlyVariable, isBinary } from './tree.js';

/** Documentation that was ported from Python keeps its words. */
const plainWords = new Map([
  ...['undefined', 'NaN', 'Infinity'].map((word) => [word, word] as const),
  ['True', 'true'],
  ['False', 'false'],
  ['None', 'null'],
]);

export const examples: ExampleSyntax = {
  lineComment: '//',
  fences: /^(javascript|typescript|node|[cm]?[jt]sx?)$/,
  packageName(root, packageDir) {
    return asStrings(readManifests(root, packageDir)[0]?.data.name)[0];
  },
  read: readSnippet,
  literal(text) {
    const [statement, ...others] = parse(`(${text}\n)`)?.statements ?? [];
    if (!statement || others.length > 0 || !ts.isExpressionStatement(statement)) return undefined;
    if (!ts.isParenthesizedExpression(statement.expression)) return undefined;
    return writePlainValue(statement.expression.expression);
  },
  stringLiteral: (text) =>
    `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`,
  asText: (expression, how) => (how === 'printed' ? `String(${expression})` : undefined),
  rounded: (expression, digits) =>
    `Number(${expression.startsWith('await ') ? `(${expression})` : expression}.toFixed(${digits}))`,
  settled: (call, how) => (how === 'async' ? `await ${call}` : `[...${call}]`),
  printing: /^(console\.\w+|process\.stdout\b.*)$/,
  volatile:
    /^(Math\.random|Date|performance|Intl|crypto\.(random|getRandom)\w*|random(UUID|Bytes|Int)|process\.(env|cwd|hrtime|platform)|os|fs|fetch|window|document|navigator)\b|\.toLocale\w+$/,
};

function parse(code: string): ts.SourceFile | undefined {
  try {
    const source = parseSource('example.mts', code);
    return parses(source) ? source : undefined;
  } catch (error) {
    // It is nested too deeply to be an example.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function readSnippet(code: string): Snippet | undefined {
  const source = parse(code);
  const [first, ...others] = source?.statements ?? [];
  if (!source || !first || ts.isLabeledStatement(first)) return undefined;
  const reads: string[] = [];
  const binds: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node) && isDeclared(node)) binds.push(node.text);
    else if (ts.isIdentifier(node) && !isMemberName(node)) reads.push(node.text);
    node.forEachChild(visit);
  };
  visit(source);
  if (ts.isImportDeclaration(first) || reads.includes('require'))
    return { kind: 'import', reads: [], binds: [] };
  if (others.length > 0) return { kind: 'statement', reads, binds };
  if (ts.isVariableStatement(first)) {
    const only = findOnlyVariable(first);
    const simple = only && ts.isIdentifier(only.name);
    return { kind: 'statement', reads, binds, assigned: simple ? only.initializer?.getText() : undefined };
  }
  if (!ts.isExpressionStatement(first) || isBinary(first.expression, ts.SyntaxKind.EqualsToken))
    return { kind: 'statement', reads, binds };
  const call = first.expression;
  const prints =
    ts.isCallExpression(call) && call.expression.getText() === 'console.log' && call.arguments.length === 1;
  return { kind: 'expression', reads, binds, printed: prints ? call.arguments[0]?.getText() : undefined };
}

function isMemberName(name: ts.Identifier): boolean {
  const { parent } = name;
  const named =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isMethodDeclaration(parent);
  return named && parent.name === name;
}

function isDeclared(name: ts.Identifier): boolean {
  const { parent } = name;
  const declares =
    ts.isVariableDeclaration(parent) ||
    ts.isBindingElement(parent) ||
    ts.isParameter(parent) ||
    ts.isFunctionDeclaration(parent) ||
    ts.isClassDeclaration(parent);
  return declares && parent.name === name;
}

function writePlainValue(node: ts.Expression): string | undefined {
  if (ts.isLiteralExpression(node) || /^(true|false|null)$/.test(node.getText())) return node.getText();
  if (ts.isIdentifier(node)) return plainWords.get(node.text);
  if (ts.isPrefixUnaryExpression(node)) return writePlainValue(node.operand) && node.getText();
  if (ts.isArrayLiteralExpression(node)) return joinItems('[', node.elements.map(writePlainValue), ']');
  if (ts.isParenthesizedExpression(node)) {
    // People write a pair as `(1, 2)`, which the language would read as 2.
    const items = splitOperands(node.expression).map(writePlainValue);
    return items.length > 1 ? joinItems('[', items, ']') : items[0];
  }
  if (ts.isObjectLiteralExpression(node)) {
    const fields = node.properties.map((field) => {
      if (!ts.isPropertyAssignment(field)) return undefined;
      const value = writePlainValue(field.initializer);
      return value && `${field.name.getText()}: ${value}`;
    });
    return fields.length === 0 ? '{}' : joinItems('{ ', fields, ' }');
  }
  if (ts.isNewExpression(node) && /^(Map|Set)$/.test(node.expression.getText())) {
    return joinItems(`new ${node.expression.getText()}(`, node.arguments?.map(writePlainValue) ?? [], ')');
  }
  return undefined;
}

function splitOperands(node: ts.Expression): ts.Expression[] {
  return isBinary(node, ts.SyntaxKind.CommaToken) ? [...splitOperands(node.left), node.right] : [node];
}

function joinItems(open: string, items: (string | undefined)[], close: string): string | undefined {
  return items.includes(undefined) ? undefined : `${open}${items.join(', ')}${close}`;
}
