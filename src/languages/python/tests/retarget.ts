import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { freshName } from '../../common/tests/rename.js';
import { applySplices } from '../../common/tests/splice.js';
import { importsFor } from '../../common/tests/suite-syntax.js';
import { instanceMember, subjectPath } from './guardrails/subject.js';
import { quote, stringOf } from './literals.js';
import { parse } from './parse.js';
import { calledPath, importPath, pathOf } from './paths.js';
import { importOf, reach } from './reach.js';
import { isBinding, namesOf, rename, variablesIn } from './scope.js';
import { suite } from './suite.js';
import { snakeCase } from './test-function.js';
import { replacing } from './write-code.js';

export function retarget(test: TestCode, from: Subject, to: Subject): TestCode {
  const wanted = importOf(to);
  const declared = [...test.support, test.code].flatMap((code) =>
    variablesIn(parse(code))
      .filter(isBinding)
      .map((name) => name.text),
  );
  const others = test.imports.filter(
    (one) => ![importOf(from), wanted].map(importPath).includes(importPath(one)),
  );
  const local = freshName(
    wanted.local,
    new Set([...declared, ...others.map((one) => one.local)]),
    suite.numbered,
  );
  const reference = local + reach(to).reference.slice(wanted.local.length);
  const change = (code: string) => pointAt(code, test, reference, from, to);
  const name = renamed(test.name, from, to);
  const [code, support] = [rename(change(test.code), test.name, name), test.support.map(change)];
  const uses = [code, ...support].flatMap((one) => namesOf(one).uses);
  return {
    name,
    code,
    support,
    imports: importsFor(uses, [{ ...wanted, local }, ...test.imports.filter((one) => one.local !== local)]),
  };
}

function pointAt(code: string, { imports }: TestCode, reference: string, from: Subject, to: Subject): string {
  const [oldMethod, newMethod] = [instanceMember(from), instanceMember(to)];
  const root = parse(code);
  const names = [...variablesIn(root).filter((name) => !isBinding(name)), ...root.descendants('attribute')];
  const references = names.flatMap((node) => {
    const path = pathOf(node, imports);
    if (path === subjectPath(from)) return [replacing(node, reference)];
    const method = node.field('attribute');
    const onInstance = path === undefined || !imports.some((one) => path.startsWith(`${importPath(one)}.`));
    return newMethod && method && method.text === oldMethod && onInstance
      ? [replacing(method, newMethod)]
      : [];
  });
  // A patch names a collaborator where the symbol looks it up, so it moves with the symbol.
  const patches = root.descendants('string').flatMap((node) => {
    const text = stringOf(node) ?? '';
    const isTarget =
      node.parent?.children[0] === node && /patch|setattr/.test(calledPath(node.parent.parent, imports));
    const moves = isTarget && text.startsWith(`${from.placement.module}.`);
    return moves
      ? [replacing(node, quote(to.placement.module + text.slice(from.placement.module.length)))]
      : [];
  });
  return applySplices(code, [...references, ...patches]);
}

function renamed(name: string, from: Subject, to: Subject): string {
  const [before, after] = [
    from.symbol.name.split('.').map(snakeCase),
    to.symbol.name.split('.').map(snakeCase),
  ];
  const swap = (text: string, part: string, index: number) =>
    text.replace(`_${part}_`, `_${after.at(index - before.length) ?? part}_`);
  return before.reduce(swap, `${name}_`).slice(0, -1);
}
