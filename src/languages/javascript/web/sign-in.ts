// Finds how the person's tests sign a request in, and lets a harness do the same.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { HarnessContext, RouteHarness } from '../../../contracts/web.js';
import { mayBeGhosts } from '../../../project/ghost-files.js';
import { distinctImports, freshName } from '../../common/tests/names.js';
import { readMethodCall } from '../analysis/declarations/frameworks.js';
import { nameKey } from '../analysis/expressions.js';
import { listBoundNames } from '../analysis/scopes.js';
import { nearestPackage } from '../manifest.js';
import { parseSource } from '../syntax.js';
import { stripTypes } from '../tests/extract/strip-types.js';
import { isTypeScript } from '../tests/framework.js';
import { readAllImports } from '../tests/imports.js';
import { readNames } from '../tests/scope.js';
import { block, dedentNode, quote } from '../tests/write-code.js';
import { descendants, isBinary, readString } from '../tree.js';

const credentialHeader = /^(authorization|x-[\w-]*(key|token|auth)[\w-]*)$/i;
const mentionsHeader = /authorization|x-[\w-]*(key|token|auth)/i;
/** In a test that holds this, the credentials are likely to be wrong on purpose. */
const expectsRefusal = /\b40[13]\b|unauthori[sz]ed|forbidden/i;
/** `request(app).get('/orders')` or `app.inject(`, and not a check of what the application sends to others. */
const asksApplication =
  /^(?!(expect|test|it|describe|before\w*)\b)[^{]*\.((get|post|put|patch|delete|del)\(\s*['"`]\/|(inject|request)\()/;
const mostStatements = 6;
/** Stands in a request for the header's value, which is code. */
const placeholder = 'ghost signs in';

interface SignIn {
  header: string;
  expression: string;
  imports: Import[];
  support: string[];
}

/** The same harnesses, able to send a request that is `signedIn` if a test near `file` shows how. */
export function withSignIn(context: HarnessContext, file: string, harnesses: RouteHarness[]): RouteHarness[] {
  const signIn = harnesses.length > 0 ? findSignIn(context, file) : undefined;
  if (!signIn) return harnesses;
  return harnesses.map((harness) => ({
    ...harness,
    signsIn: true,
    write(title, request, answer) {
      if (!request.signedIn) return harness.write(title, request, answer);
      const test = harness.write(title, { ...request, headers: { [signIn.header]: placeholder } }, answer);
      return {
        ...test,
        code: test.code.replace(quote(placeholder), () => signIn.expression),
        imports: distinctImports([...test.imports, ...signIn.imports]),
        support: [...test.support, ...signIn.support],
      };
    },
  }));
}

function findSignIn(context: HarnessContext, near: string): SignIn | undefined {
  const { root, files, readText, isPrivate } = context;
  const tests = files().filter(({ test, path }) => test && !mayBeGhosts(path) && !isPrivate(path));
  const isNamedAlike = (path: string) => Number(path.includes(posix.basename(near).replace(/\..*/, '')));
  for (const { path } of tests.sort((one, other) => isNamedAlike(other.path) - isNamedAlike(one.path))) {
    const text = readText(path) ?? '';
    if (!mentionsHeader.test(text) || nearestPackage(root, path) !== nearestPackage(root, near)) continue;
    const source = parseSource(path, text);
    for (const node of descendants(source)) {
      const set = readHeader(node);
      const around = set && (ts.findAncestor(node, ts.isFunctionLike) ?? node);
      const found = set && !expectsRefusal.test(around?.getText() ?? '') && slice(context, source, set.value);
      if (found) return { header: set.header, ...found };
    }
  }
  return undefined;
}

/** `.set('Authorization', value)`, or `{ Authorization: value }`, in a request to the application. */
function readHeader(node: ts.Node): { header: string; value: ts.Node } | undefined {
  const call = readMethodCall(node);
  const [name, given] = call?.name === 'set' ? call.given : [];
  const header = ts.isPropertyAssignment(node) ? nameKey(node.name) : readString(name);
  const value = ts.isPropertyAssignment(node) ? node.initializer : given;
  if (!header || !value || !credentialHeader.test(header)) return undefined;
  const request = ts.findAncestor(node, ts.isCallExpression);
  return request && asksApplication.test(request.getText()) ? { header, value } : undefined;
}

/** The value, with the statements and imports that make it. Nothing if one of its names leads nowhere. */
function slice(
  { placement }: HarnessContext,
  source: ts.SourceFile,
  value: ts.Node,
): Omit<SignIn, 'header'> | undefined {
  const offered = readAllImports(source);
  const imports: Import[] = [];
  const statements: string[] = [];
  const followed = new Set<string>();
  const follow = (code: string): boolean =>
    readNames(code).uses.every((name) => {
      if (followed.has(name)) return true;
      followed.add(name);
      const imported = offered.find(({ local }) => local === name);
      if (imported) return imports.push(moveImport(imported, source.fileName, placement.testFile)) > 0;
      const statement = findDefinition(source, name, value);
      if (!statement) return name in globalThis;
      return follow(statement) && statements.push(statement) <= mostStatements;
    });
  const expression = dedentNode(value);
  if (!follow(expression)) return undefined;
  if (statements.length === 0) return { expression, imports, support: [] };
  const name = freshName('signIn', followed, (base, count) => `${base}${count}`);
  const code = `async function ${name}() ${block([...statements, `return ${expression};`])}`;
  return {
    expression: `await ${name}()`,
    imports,
    support: [isTypeScript(placement.dialect) ? code : stripTypes(code)],
  };
}

/** As a declaration of its own, also where a hook assigns to a variable. The last one ahead of `use` is meant. */
function findDefinition(source: ts.SourceFile, name: string, use: ts.Node): string | undefined {
  const definitions = descendants(source).flatMap((node): { node: ts.Node; code: string }[] => {
    if (ts.isFunctionDeclaration(node) && node.name?.text === name) return [{ node, code: dedentNode(node) }];
    const isAssigned = isBinary(node, ts.SyntaxKind.EqualsToken) && node.left.getText() === name;
    const isDeclared =
      ts.isVariableDeclaration(node) &&
      node.initializer &&
      listBoundNames(node.name).some(({ text }) => text === name);
    return isAssigned || isDeclared ? [{ node, code: `const ${dedentNode(node)};` }] : [];
  });
  const ahead = definitions.filter(({ node }) => node.pos < use.pos).sort((a, b) => a.node.pos - b.node.pos);
  return (ahead.at(-1) ?? definitions[0])?.code;
}

function moveImport(imported: Import, from: string, to: string): Import {
  if (!imported.module.startsWith('.')) return imported;
  const path = posix.relative(posix.dirname(to), posix.join(posix.dirname(from), imported.module));
  return { ...imported, module: path.startsWith('../') ? path : `./${path}` };
}
