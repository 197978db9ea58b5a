// Points a JavaScript test at a symbol that was renamed or moved.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { instanceMember } from '../../common/tests/guardrails/guardrails.js';
import { redirectTest } from '../../common/tests/module/scope.js';
import { collectIdentifiers } from '../../common/tests/names.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { parse } from '../syntax.js';
import { descendants } from '../tree.js';
import { isSubjectModule } from './guardrails/subject.js';
import { isModuleMock, moduleSyntax } from './module-syntax.js';
import { globalName, importPath, resolvePath } from './paths.js';
import { buildSubjectImport, reach } from './reach.js';
import { findVariables, isDeclaration, renaming } from './scope.js';
import { parseTestCall } from './test-call.js';
import { quote, replacing } from './write-code.js';

export function retarget(test: TestCode, from: Subject, to: Subject): TestCode {
  const imported = buildSubjectImport(to);
  const old = buildSubjectImport(from);
  const isOld = (one: Import) => isSubjectModule(one.module, from) && one.name === old.name;
  const isNew = (one: Import) => one.module === imported.module && one.name === imported.name;
  const others = test.imports.filter((one) => !isOld(one) && !isNew(one));
  const declared = [...test.support, test.code]
    .flatMap((code) => findVariables(parse(code)))
    .filter(isDeclaration);
  const taken = [...declared.map(({ text }) => text), ...others.map(({ local }) => local)];
  const imports = test.imports.map((one) => ({ ...one, module: relocated(one.module, from, to) }));
  const target = { imported, reference: reach(to).reference, taken };
  const redirected = redirectTest(moduleSyntax, { ...test, imports }, target, (code, reference) =>
    redirect(code, test.imports, reference, from, to),
  );
  return retitled(redirected, from, to);
}

function redirect(code: string, imports: Import[], reference: string, from: Subject, to: Subject): string {
  const { members } = importPath(buildSubjectImport(from));
  const goal = [...members, ...(from.symbol.access?.members ?? [])].join('.');
  const oldMethod = instanceMember(from);
  const newMethod = instanceMember(to);
  const source = parse(code);
  const variables = new Set<ts.Node>(findVariables(source).filter((name) => !isDeclaration(name)));
  const splices: Splice[] = [];
  for (const node of descendants(source)) {
    if (isModuleSpecifier(node, imports))
      splices.push(replacing(node, quote(relocated(node.text, from, to))));
    if (!ts.isPropertyAccessExpression(node) && !(ts.isIdentifier(node) && variables.has(node))) continue;
    const path = resolvePath(node, imports);
    if (path && isSubjectModule(path.module, from) && path.members.join('.') === goal) {
      splices.push(ts.isIdentifier(node) ? renaming(node, reference) : replacing(node, reference));
    } else if (!path && newMethod && ts.isPropertyAccessExpression(node) && node.name.text === oldMethod) {
      splices.push(replacing(node.name, newMethod));
    }
  }
  return applySplices(code, splices);
}

/** The first argument of a call that loads or mocks a module. */
function isModuleSpecifier(node: ts.Node, imports: Import[]): node is ts.StringLiteralLike {
  const call = node.parent;
  if (!ts.isStringLiteralLike(node) || !ts.isCallExpression(call) || call.arguments[0] !== node) return false;
  const callee = call.expression;
  return isModuleMock(globalName(callee, imports)) || /^(require|import)$|Actual$/.test(callee.getText());
}

/** The same module, as the test's new file must name it. */
function relocated(module: string, from: Subject, to: Subject): string {
  const before = posix.dirname(from.placement.testFile);
  const after = posix.dirname(to.placement.testFile);
  if (!module.startsWith('.') || before === after) return module;
  const path = posix.relative(posix.join('/', after), posix.join('/', before, module));
  return path.startsWith('.') ? path : `./${path}`;
}

function retitled(test: TestCode, from: Subject, to: Subject): TestCode {
  const title = parseTestCall(test)?.call.arguments[0];
  const before = from.symbol.name.split('.');
  const after = to.symbol.name.split('.');
  let { name } = test;
  for (const [index, part] of before.entries()) {
    // Only the first mention: in `total adds to the total`, the second is an ordinary word.
    const words = name.split(/([^\p{ID_Continue}$]+)/u);
    if (collectIdentifiers(name).has(part))
      name = words.with(words.indexOf(part), after.at(index - before.length) ?? part).join('');
  }
  if (!title || name === test.name) return test;
  return { ...test, name, code: applySplices(test.code, [replacing(title, quote(name))]) };
}
