// Reads imports, in either module system.
import { ts } from 'ts-morph';
import type { FileImport, FileModel } from '../../../contracts/code-model.js';
import type { OutlineBuilder } from './declarations/file-outline.js';
import { nameCallee, nameKey, readMember, unwrap, unwrapOnce } from './expressions.js';

type Bindings = FileImport['bindings'];

const loaders = ['require', 'jest.requireActual', 'vi.importActual'];
/** What compilers put around a `require`: `__importDefault(require('a'))`. */
const interop = /(__import(Default|Star)|_interopRequire(Default|Wildcard)|__toESM)$/;

export function readImport(outline: OutlineBuilder, node: ts.Node): FileImport | undefined {
  const module = findSpecifier(node);
  if (!module || !ts.isStringLiteralLike(module)) return undefined;
  return {
    specifier: module.text,
    ...(outline.required.get(node) ?? {
      bindings: readBindings(node),
      reexport: ts.isExportDeclaration(node),
    }),
    line: outline.lines.at(node.getStart()),
  };
}

/** The `require` or `import()` that this expression is the value of, or one member of. */
export function findRequire(expression: ts.Node): { call: ts.Node; name?: string } | undefined {
  const node = unwrap(expression);
  if (ts.isAwaitExpression(node)) return findRequire(node.expression);
  if (ts.isCallExpression(node)) {
    const [first] = node.arguments;
    if (first && interop.test(nameCallee(node))) return findRequire(first);
    return findSpecifier(node) ? { call: node } : undefined;
  }
  const member = readMember(node);
  const inner = member && findRequire(member.object);
  return inner && !inner.name ? { call: inner.call, name: member.name } : undefined;
}

export function detectModuleSystem(source: ts.SourceFile, importsOrExports: boolean): FileModel['modules'] {
  if (/\.m[jt]s$/.test(source.fileName)) return 'esm';
  const assignsExports = source.statements.some((each) => ts.isExportAssignment(each) && each.isExportEquals);
  if (/\.c[jt]s$/.test(source.fileName) || assignsExports) return 'commonjs';
  if (ts.isExternalModule(source)) return 'esm';
  return importsOrExports && /\b(require|exports)\b/.test(source.text) ? 'commonjs' : undefined;
}

function findSpecifier(node: ts.Node): ts.Node | undefined {
  if (ts.isCallExpression(node)) {
    if (!node.arguments[0] || !ts.isStringLiteralLike(node.arguments[0])) return undefined;
    const loads = node.expression.kind === ts.SyntaxKind.ImportKeyword || loaders.includes(nameCallee(node));
    return loads ? node.arguments[0] : undefined;
  }
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  return ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument) ? node.argument.literal : undefined;
}

function readBindings(node: ts.Node): Bindings {
  if (ts.isImportDeclaration(node)) {
    const { name, namedBindings } = node.importClause ?? {};
    const named = namedBindings ? readNamedBindings(namedBindings) : [];
    return name ? [{ name: 'default', local: name.text }, ...named] : named;
  }
  if (ts.isExportDeclaration(node))
    return node.exportClause ? readNamedBindings(node.exportClause) : [{ name: '*', local: '*' }];
  if (ts.isImportEqualsDeclaration(node.parent)) return [{ local: node.parent.name.text }];
  let holder = node.parent;
  while (unwrapOnce(holder) || findRequire(holder)) holder = holder.parent;
  return ts.isVariableDeclaration(holder) ? readVariables(holder) : [];
}

function readNamedBindings(list: ts.NamedImportBindings | ts.NamedExportBindings): Bindings {
  if (!('elements' in list)) return [{ local: list.name.text }];
  return list.elements.map(({ name, propertyName = name }) => ({
    name: propertyName.text,
    local: name.text,
  }));
}

function readVariables({ name: pattern, initializer }: ts.VariableDeclaration): Bindings {
  const name = initializer && findRequire(initializer)?.name;
  if (ts.isIdentifier(pattern)) return [{ ...(name && { name }), local: pattern.text }];
  if (name || !ts.isObjectBindingPattern(pattern)) return [];
  const bindings: Bindings = [];
  for (const { name: local, propertyName = local, dotDotDotToken } of pattern.elements) {
    if (!ts.isIdentifier(local)) continue;
    bindings.push({ ...(!dotDotDotToken && { name: nameKey(propertyName) }), local: local.text });
  }
  return bindings;
}
