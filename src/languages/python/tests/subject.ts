// How a Python test imports and names the symbol under test, and follows it when it is renamed or moved.

import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../contracts/test-syntax.js';
import { GhostError } from '../../../project/error.js';
import { instanceMember } from '../../common/tests/guardrails/guardrails.js';
import { redirectTest } from '../../common/tests/module/scope.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { quote, readString } from './literals.js';
import { moduleSyntax } from './module-syntax.js';
import { calledPath, findVariables, importPath, isBinding, rename, resolvePath } from './scope.js';
import { snakeCase } from './test-function.js';
import { parse } from './tree.js';
import { replacing } from './write-code.js';

export function reach(subject: Subject): { imports: Import[]; reference: string } {
  const imported = buildSubjectImport(subject);
  return {
    imports: [imported],
    reference: [imported.local, ...(subject.symbol.access?.members ?? [])].join('.'),
  };
}

export function buildSubjectImport({ symbol, placement: { module } }: Subject): Import {
  if (!symbol.access) {
    throw new GhostError(
      'unreachable',
      `A test cannot reach ${symbol.name} in ${symbol.file}. Make it public.`,
    );
  }
  const { exported } = symbol.access;
  if (exported === undefined) return { module, local: avoidReserved(module.split('.').at(-1) ?? module) };
  return { module, name: exported, local: avoidReserved(exported) };
}

/** What a runner would collect or call once it is imported, and what the tests themselves need. */
const reserved =
  /^(test|Test|pytest|(unittest|asyncio|self|assert_close|load_tests|setup|teardown)$|(setup|teardown)_(module|function)$|(setUp|tearDown)Module$)/;

export function avoidReserved(local: string): string {
  if (!reserved.test(local)) return local;
  return /^[A-Z]/.test(local) ? `Subject${local}` : `subject_${local}`;
}

export function subjectPath(subject: Subject): string {
  return [importPath(buildSubjectImport(subject)), ...(subject.symbol.access?.members ?? [])].join('.');
}

export function retarget(test: TestCode, from: Subject, to: Subject): TestCode {
  const imported = buildSubjectImport(to);
  const ownPaths = [buildSubjectImport(from), imported].map(importPath);
  const others = test.imports.filter((one) => !ownPaths.includes(importPath(one)));
  const declared = [...test.support, test.code]
    .flatMap((code) => findVariables(parse(code)))
    .filter(isBinding);
  const taken = [...declared.map(({ text }) => text), ...others.map(({ local }) => local)];
  const target = { imported, reference: reach(to).reference, taken };
  const { code, support, imports } = redirectTest(moduleSyntax, test, target, (piece, reference) =>
    redirect(piece, test.imports, reference, from, to),
  );
  const name = renamed(test.name, from, to);
  return { name, code: rename(code, test.name, name), support, imports };
}

function redirect(code: string, imports: Import[], reference: string, from: Subject, to: Subject): string {
  const oldMethod = instanceMember(from);
  const newMethod = instanceMember(to);
  const root = parse(code);
  const splices: Splice[] = [];
  const mentions = findVariables(root).filter((name) => !isBinding(name));
  for (const node of [...mentions, ...root.descendants('attribute')]) {
    const path = resolvePath(node, imports);
    const method = node.field('attribute');
    const onInstance = !imports.some((one) => path?.startsWith(`${importPath(one)}.`));
    if (path === subjectPath(from)) splices.push(replacing(node, reference));
    else if (newMethod && method && method.text === oldMethod && onInstance)
      splices.push(replacing(method, newMethod));
  }
  // A patch names a collaborator where the symbol looks it up, so it moves with the symbol.
  for (const node of root.descendants('string')) {
    const text = readString(node) ?? '';
    const isTarget =
      node.parent?.children[0] === node && /patch|setattr/.test(calledPath(node.parent.parent, imports));
    if (!isTarget || !text.startsWith(`${from.placement.module}.`)) continue;
    splices.push(replacing(node, quote(to.placement.module + text.slice(from.placement.module.length))));
  }
  return applySplices(code, splices);
}

function renamed(name: string, from: Subject, to: Subject): string {
  const before = from.symbol.name.split('.').map(snakeCase);
  const after = to.symbol.name.split('.').map(snakeCase);
  const swap = (text: string, part: string, index: number) =>
    text.replace(`_${part}_`, `_${after.at(index - before.length) ?? part}_`);
  return before.reduce(swap, `${name}_`).slice(0, -1);
}
