// The guardrails for Python, in the order in which they are checked.

import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import {
  checkSubject,
  guardrails,
  instanceMember,
  type OuterName,
  type Replacement,
  replacesOnInstance,
  type SubjectUse,
} from '../../../common/tests/guardrails/guardrails.js';
import { findScope, findVariables, importPath, isBinding, isParameter } from '../scope.js';
import { buildSubjectImport, subjectPath } from '../subject.js';
import { definesCode, isTestFunction, parseWhole } from '../test-function.js';
import type { Node } from '../tree.js';
import { listBodyStatements, listParameters, readDefinedName, splitArguments, syntaxError } from '../tree.js';
import { checkSideEffects } from './effects.js';
import { findMentions, findReplacements, type ParsedModule } from './mentions.js';

export function violation(test: TestCode, subject: Subject): string | undefined {
  const { imports } = test;
  const { root, definition } = parseWhole(test);
  if (!definition || syntaxError(root.source) || !isTestFunction(definition)) return guardrails.unparsed();
  const mentions = findMentions(root, imports);
  const parsed = { root, imports, mentions, replacements: findReplacements(root, imports) };
  const broken =
    checkSkipping(parsed) ??
    checkSnapshots(definition, mentions) ??
    checkTampering(parsed) ??
    checkSideEffects(parsed, subject.placement.module);
  if (broken || (subject.indirect && !subject.symbol.access)) return broken;
  return checkSubject(readSubjectUse(parsed, subject), subject, subject.symbol.name);
}

/** Such as `pytest.mark.xfail`, `unittest.skipIf` or `self.skipTest`. */
const skips =
  /^(pytest\.(mark\.)?(skip\w*|xfail|importorskip|only|flaky|\?)|unittest\.(case\.)?(skip\w*|SkipTest|expectedFailure|\?)|self\.(skipTest|_outcome|\?)|_pytest|request\.(applymarker|node\.add_marker))(\.|$)/;

function checkSkipping({ mentions, replacements }: ParsedModule): string | undefined {
  const found =
    mentions.find((one) => skips.test(one.name) || isEmptyTable(one))?.name ??
    replacements.find(({ key = '' }) => /^__(test|unittest_\w+)__$/.test(key))?.key;
  return found && guardrails.skips(found);
}

function isEmptyTable({ name, node }: OuterName<Node>): boolean {
  if (name !== 'pytest.mark.parametrize' || !node.parent) return false;
  const rows = splitArguments(node.parent).positional[1];
  return !!rows?.is('list', 'tuple') && rows.children.length === 0;
}

/** A fixture such as `snapshot` or `data_regression`, or a library such as `syrupy`. */
const snapshots =
  /^(snapshot|\w+_regression|syrupy|inline_snapshot|snapshottest|approvaltests|self\.assertMatchSnapshot)(\.|$)/;

function checkSnapshots(definition: Node, mentions: OuterName<Node>[]): string | undefined {
  const names = [...listParameters(definition).map(({ text }) => text), ...mentions.map(({ name }) => name)];
  const found = names.find((name) => snapshots.test(name));
  return found && guardrails.snapshot(found);
}

const frameworkName = /^(pytest|unittest|AssertionError|self)$/;
/** What assertions rely on, such as `pytest.raises`, `self.assertEqual` or any `__eq__`. */
const assertionApi =
  /^(pytest|unittest|AssertionError|self\.(assert|fail)\w*|math\.isclose)(\.|$)|(^|\.)__eq__$/;

function checkTampering({ root, imports, replacements }: ParsedModule): string | undefined {
  const equalsAll = (node: Node) =>
    readDefinedName(node) === '__eq__' && listBodyStatements(node).at(-1)?.text === 'return True';
  const found =
    findVariables(root).find(shadowsFramework)?.text ??
    imports.find((one) => frameworkName.test(one.local) && importPath(one) !== one.local)?.local ??
    replacements.map(({ path, key }) => path ?? key ?? '').find((name) => assertionApi.test(name)) ??
    root.descendants('function_definition').filter(equalsAll).map(readDefinedName)[0];
  return found && guardrails.tampers(found);
}

function shadowsFramework(name: Node): boolean {
  if (!frameworkName.test(name.text) || !isBinding(name) || name.ancestor('import_statement')) return false;
  return !(name.text === 'self' && isParameter(name));
}

/** Roundabout ways to the same object: `sys.modules["cart"]`, `cart.__dict__["total"]`, `total.__code__`. */
const detours = /^sys\.modules\.|\.__dict__(?=\.)|\.(__code__|__defaults__|__call__|__new__|__init__)$/g;

/** Whether the test mocks, copies or mentions the code under test. */
function readSubjectUse({ root, mentions, replacements }: ParsedModule, subject: Subject): SubjectUse {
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
