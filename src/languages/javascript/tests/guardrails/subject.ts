// Whether a JavaScript test mocks, copies or mentions the code under test.

import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Subject } from '../../../../contracts/test-syntax.js';
import {
  instanceMember,
  replacesOnInstance,
  type SubjectUse,
} from '../../../common/tests/guardrails/guardrails.js';
import { bare, descendants, isFunctionValue } from '../../tree.js';
import type { MemberPath } from '../paths.js';
import { buildSubjectImport, throughEntry, toKey } from '../reach.js';
import { findVariables, isDeclaration } from '../scope.js';
import type { ParsedTest } from './mentions.js';

/** The language calls these methods itself, so a test need not name them: `[Symbol.iterator]`, `toString`. */
const implicitMethod = /^(@@|toString$|toJSON$|valueOf$|then$)/;

export function readSubjectUse(test: ParsedTest, given: Subject): SubjectUse {
  const subject = throughEntry(given);
  const { source, mentions, replacements } = test;
  const method = instanceMember(subject);
  const { exported, members = [] } = subject.symbol.access ?? {};
  const target = withoutDefault(exported ? [exported, ...members] : members).map(toKey);
  if (method) target.push('prototype', method);
  const isOwn = (path: MemberPath) => isSubjectModule(path.module, subject);
  const covers = (path: MemberPath) =>
    withoutDefault(path.members).every((key, at) => key === target[at] || key === '?');
  const reaches = (path: MemberPath) => target.every((key, at) => withoutDefault(path.members)[at] === key);
  return {
    isMocked: () =>
      replacements.some((one) => {
        if (!one.path) return replacesOnInstance(one, subject);
        return one.path.module === '?' || (isOwn(one.path) && covers(one.path));
      }),
    isCopied() {
      const names = [buildSubjectImport(subject).local, subject.symbol.name.split('.')[0]];
      const copies = findVariables(source).filter((name) => names.includes(name.text) && definesCode(name));
      return copies.length > 0 || (!!method && descendants(source).some((node) => overrides(node, method)));
    },
    isMentioned() {
      const paths = mentions.map(({ path }) => path).filter(isOwn);
      if (!method) return paths.some(reaches);
      return paths.length > 0 && (implicitMethod.test(method) || listWords(source).includes(method));
    },
  };
}

function overrides(node: ts.Node, method: string): boolean {
  if (!ts.isMethodDeclaration(node) || node.name.getText() !== method) return false;
  return ts.isClassLike(node.parent) && node.parent.heritageClauses !== undefined;
}

/** The identifiers and plain strings in the code. */
export function listWords(root: ts.Node): string[] {
  const words = descendants(root).filter((node) => ts.isIdentifier(node) || ts.isStringLiteral(node));
  return words.map((node) => node.text);
}

export function withoutDefault(members: string[]): string[] {
  return members[0] === 'default' ? members.slice(1) : members;
}

/** With or without an extension, by the test's own way to it or by a relative one. */
export function isSubjectModule(module: string, { symbol, placement }: Subject): boolean {
  const stem = (path: string) =>
    posix
      .normalize(path)
      .replace(/\.[cm]?[jt]sx?$/, '')
      .replace(/\/(index)?$/, '');
  if (stem(module) === stem(placement.module) && module.startsWith('.') === placement.module.startsWith('.'))
    return true;
  return (
    module.startsWith('.') &&
    stem(posix.join(posix.dirname(placement.testFile), module)) === stem(symbol.file)
  );
}

/** It declares a function, a class or a mock, as opposed to a result that happens to have the symbol's name. */
export function definesCode(name: ts.Identifier): boolean {
  const { parent } = name;
  if (!isDeclaration(name)) return false;
  if (ts.isFunctionDeclaration(parent) || ts.isClassDeclaration(parent)) return true;
  if (!ts.isVariableDeclaration(parent) || !parent.initializer) return false;
  const value = bare(parent.initializer);
  return isFunctionValue(value) || ts.isClassExpression(value) || /^\w+\.fn\(/.test(value.getText());
}
