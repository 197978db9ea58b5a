// Reads and writes `import` and `require` statements.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { compareNames, groupImports } from '../../common/tests/module/imports.js';
import type { ImportLine } from '../../common/tests/module/syntax.js';
import { bare, isIdentifier, readString } from '../tree.js';
import { usesRequire } from './framework.js';
import { quote } from './write-code.js';

/** What an `import` or a `require` statement brings; `whole` is false if it does more than that. */
export function readImport(statement: ts.Statement): { imports: Import[]; whole: boolean } | undefined {
  if (ts.isImportDeclaration(statement)) return readDeclaration(statement);
  if (ts.isImportEqualsDeclaration(statement) && ts.isExternalModuleReference(statement.moduleReference)) {
    const module = statement.moduleReference.expression;
    if (!ts.isStringLiteral(module)) return undefined;
    return { imports: [{ module: module.text, name: 'default', local: statement.name.text }], whole: false };
  }
  if (!ts.isVariableStatement(statement)) return undefined;
  const found = statement.declarationList.declarations.map(readRequire);
  return found.every((one) => one !== undefined) ? { imports: found.flat(), whole: true } : undefined;
}

function readDeclaration({ importClause: clause, moduleSpecifier, attributes }: ts.ImportDeclaration) {
  if (!clause || clause.isTypeOnly || !ts.isStringLiteral(moduleSpecifier)) return undefined;
  const module = moduleSpecifier.text;
  const imports: Import[] = clause.name ? [{ module, name: 'default', local: clause.name.text }] : [];
  const bindings = clause.namedBindings;
  if (bindings && ts.isNamespaceImport(bindings)) imports.push({ module, local: bindings.name.text });
  const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
  for (const one of named)
    imports.push({ module, name: (one.propertyName ?? one.name).text, local: one.name.text });
  return { imports, whole: !attributes && !named.some((one) => one.isTypeOnly) };
}

function readRequire({ name, initializer }: ts.VariableDeclaration): Import[] | undefined {
  const value = initializer && bare(initializer);
  if (!value) return undefined;
  if (ts.isPropertyAccessExpression(value) && ts.isIdentifier(name)) {
    const module = requiredModule(value.expression);
    return module === undefined ? undefined : [{ module, name: value.name.text, local: name.text }];
  }
  const module = requiredModule(value);
  if (module === undefined || ts.isArrayBindingPattern(name)) return undefined;
  if (ts.isIdentifier(name)) return [{ module, local: name.text }];
  const imports: Import[] = [];
  for (const { name: local, propertyName: key = local, initializer, dotDotDotToken } of name.elements) {
    const isPlainKey = ts.isIdentifier(key) || ts.isStringLiteral(key);
    if (initializer || dotDotDotToken || !isPlainKey || !ts.isIdentifier(local)) return undefined;
    imports.push({ module, name: key.text, local: local.text });
  }
  return imports;
}

export function requiredModule(node: ts.Expression): string | undefined {
  if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression) || node.expression.text !== 'require') {
    return undefined;
  }
  return readString(node.arguments[0]);
}

export function importLines(imports: Import[], dialect: Dialect, like = usualLine(dialect)): ImportLine[] {
  const required = usesRequire(dialect);
  const end = like.endsWith(';') ? ';' : '';
  const writeLine = (first: Import, group: Import[]) => {
    const module = like.includes('"') ? JSON.stringify(first.module) : quote(first.module);
    const write = (bound: string) =>
      required ? `const ${bound} = require(${module})${end}` : `import ${bound} from ${module}${end}`;
    if (!standsAlone(first, dialect)) return writeNamed(group, required ? ': ' : ' as ', write);
    return write(first.name === undefined && !required ? `* as ${first.local}` : first.local);
  };
  return groupImports(imports, (imported) => rankImport(imported, dialect), writeLine);
}

function usualLine({ habits }: Dialect): string {
  return (habits?.quotes === 'double' ? '""' : "''") + (habits?.semicolons === 'no' ? '' : ';');
}

function writeNamed(imports: Import[], joiner: string, write: (bound: string) => string): string {
  const writeName = ({ name = '', local }: Import) => {
    if (name === local) return name;
    return (isIdentifier(name) ? name : quote(name)) + joiner + local;
  };
  const names = imports.map(writeName).sort(compareNames);
  const line = write(`{ ${names.join(', ')} }`);
  return line.length <= 100 ? line : write(`{\n${names.map((name) => `  ${name},\n`).join('')}}`);
}

export function rankImport(imported: Import, dialect: Dialect): { group: number; key: string } {
  const { module, local } = imported;
  return { group: chooseGroup(module), key: `${module} ${standsAlone(imported, dialect) ? local : '{}'}` };
}

/** Node's own modules, then packages, then the project's files and aliases. */
function chooseGroup(module: string): number {
  if (module.startsWith('node:')) return 0;
  return /^([.#~]|@\/)/.test(module) ? 2 : 1;
}

function standsAlone({ name }: Import, dialect: Dialect): boolean {
  return name === undefined || (name === 'default' && !usesRequire(dialect));
}

export function readAllImports(source: ts.SourceFile): Import[] {
  return source.statements.flatMap((statement) => readImport(statement)?.imports ?? []);
}
