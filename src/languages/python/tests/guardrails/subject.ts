// Whether a Python test mocks, copies or mentions the code under test.

import type { Subject } from '../../../../contracts/test-syntax.js';
import {
  instanceMember,
  type Replacement,
  replacesOnInstance,
  type SubjectUse,
} from '../../../common/tests/guardrails/guardrails.js';
import type { Node } from '../parse.js';
import { importPath } from '../paths.js';
import { buildSubjectImport } from '../reach.js';
import { findScope, findVariables, isBinding } from '../scope.js';
import { isFixture } from '../test-function.js';
import type { ParsedModule } from './mentions.js';

/** Roundabout ways to the same object: `sys.modules["cart"]`, `cart.__dict__["total"]`, `total.__code__`. */
const detours = /^sys\.modules\.|\.__dict__(?=\.)|\.(__code__|__defaults__|__call__|__new__|__init__)$/g;

export function readSubjectUse({ root, mentions, replacements }: ParsedModule, subject: Subject): SubjectUse {
  const { local } = buildSubjectImport(subject);
  const method = instanceMember(subject);
  const [top, ...inner] = subject.symbol.name.split('.');
  const copies = (name: Node) =>
    [top, local].includes(name.text) && definesCode(name) && !findScope(name).is('class_definition');
  const overrides = (node: Node) =>
    node.field('superclasses')?.text.includes(local) &&
    findVariables(node).some((name) => name.text === inner.at(-1) && findScope(name) === node);
  const reaches = (goal: string) =>
    mentions.some(({ name, node }) => `${name}.`.startsWith(`${goal}.`) && !node.ancestor('decorator'));
  return {
    isMocked: () => replacements.some((one) => replacesSubject(one, subject)),
    isCopied: () => findVariables(root).some(copies) || root.descendants('class_definition').some(overrides),
    isMentioned() {
      if (!method) return reaches(subjectPath(subject));
      const isNamed = root.descendants('identifier', 'string_content').some(({ text }) => text === method);
      return reaches(subject.placement.module) && (isNamed || method.startsWith('__'));
    },
  };
}

function replacesSubject(replacement: Replacement<string>, subject: Subject): boolean {
  if (replacement.path === undefined) return replacesOnInstance(replacement, subject);
  const { symbol, placement } = subject;
  const target = [subjectPath(subject), instanceMember(subject)].filter(Boolean).join('.');
  const path = replacement.path.replace(detours, '');
  const known = path.replace(/\.\?$/, '');
  if (known === '?' || `${target}.`.startsWith(`${known}.`)) return true;
  // A patch may name it by a package that exports it again, or where the test imported it.
  if (path === `${placement.module.split('.')[0]}.${symbol.name}`) return true;
  const inTest = /^(\?|__main__|test)/.test(path) && !path.startsWith(`${placement.module}.`);
  return inTest && path.endsWith(`.${symbol.name}`);
}

export function subjectPath(subject: Subject): string {
  return [importPath(buildSubjectImport(subject)), ...(subject.symbol.access?.members ?? [])].join('.');
}

/** It declares a function, a class or a mock, as opposed to a result that happens to have the symbol's name. */
export function definesCode(name: Node): boolean {
  const { parent } = name;
  if (!parent || !isBinding(name)) return false;
  if (parent.is('function_definition', 'class_definition'))
    return !(parent.parent && isFixture(parent.parent));
  const value = parent.is('assignment') && parent.field('right');
  return !!value && (value.is('lambda') || /^[\w.]*Mock\(/.test(value.text));
}
