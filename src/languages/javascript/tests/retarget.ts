import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { freshName, wordsOf } from '../../common/tests/rename.js';
import { applySplices } from '../../common/tests/splice.js';
import { importsFor } from '../../common/tests/suite-syntax.js';
import { instanceMember, isSubjectModule } from './guardrails/subject.js';
import { parse } from './parse.js';
import { globalName, importPath, pathOf } from './paths.js';
import { importOf, reach } from './reach.js';
import { isDeclaration, namesOf, renaming, variablesIn } from './scope.js';
import { isModuleMock, suite } from './suite.js';
import { findTestCall } from './test-call.js';
import { descendants } from './tree.js';
import { quote, replacing } from './write-code.js';

export function retarget(test: TestCode, from: Subject, to: Subject): TestCode {
  const wanted = importOf(to);
  const old = importOf(from);
  const isOld = (one: Import) => isSubjectModule(one.module, from) && one.name === old.name;
  const pieces = [...test.support, test.code];
  const declared = pieces.flatMap((code) =>
    variablesIn(parse(code))
      .filter(isDeclaration)
      .map((name) => name.text),
  );
  const others = test.imports.filter(
    (one) => !isOld(one) && !(one.module === wanted.module && one.name === wanted.name),
  );
  const local = freshName(
    wanted.local,
    new Set([...declared, ...others.map((one) => one.local)]),
    suite.numbered,
  );
  const reference = local + reach(to).reference.slice(wanted.local.length);
  const change = (code: string) => pointAt(code, test.imports, reference, from, to);
  const [code, support] = [change(test.code), test.support.map(change)];
  const moved = test.imports.map((one) => ({ ...one, module: relocated(one.module, from, to) }));
  const uses = [code, ...support].flatMap((one) => namesOf(one).uses);
  const imports = importsFor(uses, [{ ...wanted, local }, ...moved.filter((one) => one.local !== local)]);
  return retitled({ ...test, code, support, imports }, from, to);
}

function pointAt(code: string, imports: Import[], reference: string, from: Subject, to: Subject): string {
  const goal = [...importPath(importOf(from)).members, ...(from.symbol.access?.members ?? [])].join('.');
  const [oldMethod, newMethod] = [instanceMember(from), instanceMember(to)];
  const source = parse(code);
  const variables = new Set<ts.Node>(variablesIn(source).filter((name) => !isDeclaration(name)));
  const splices = descendants(source).flatMap((node) => {
    if (ts.isStringLiteralLike(node) && ts.isCallExpression(node.parent)) {
      const loads =
        isModuleMock(globalName(node.parent.expression, imports)) ||
        /^(require|import)$|Actual$/.test(node.parent.expression.getText());
      return loads && node.parent.arguments[0] === node
        ? [replacing(node, quote(relocated(node.text, from, to)))]
        : [];
    }
    if (!ts.isPropertyAccessExpression(node) && !(ts.isIdentifier(node) && variables.has(node))) return [];
    const path = pathOf(node, imports);
    if (path && isSubjectModule(path.module, from) && path.members.join('.') === goal) {
      return [ts.isIdentifier(node) ? renaming(node, reference) : replacing(node, reference)];
    }
    const calls = newMethod && ts.isPropertyAccessExpression(node) && node.name.text === oldMethod && !path;
    return calls ? [replacing(node.name, newMethod)] : [];
  });
  return applySplices(code, splices);
}

/** The same module, as the test's new file must name it. */
function relocated(module: string, from: Subject, to: Subject): string {
  const [before, after] = [posix.dirname(from.placement.testFile), posix.dirname(to.placement.testFile)];
  if (!module.startsWith('.') || before === after) return module;
  const path = posix.relative(posix.join('/', after), posix.join('/', before, module));
  return path.startsWith('.') ? path : `./${path}`;
}

function retitled(test: TestCode, from: Subject, to: Subject): TestCode {
  const title = findTestCall(parse(test.code), test.imports)?.call.arguments[0];
  const [before, after] = [from.symbol.name.split('.'), to.symbol.name.split('.')];
  // Only the first mention: in `total adds to the total`, the second is an ordinary word.
  const word = (name: string, part: string, index: number) => {
    const words = name.split(/([^\p{ID_Continue}$]+)/u);
    const at = wordsOf(name).has(part) ? words.indexOf(part) : -1;
    return at < 0 ? name : words.with(at, after.at(index - before.length) ?? part).join('');
  };
  const name = before.reduce(word, test.name);
  return title && name !== test.name
    ? { ...test, name, code: applySplices(test.code, [replacing(title, quote(name))]) }
    : test;
}
