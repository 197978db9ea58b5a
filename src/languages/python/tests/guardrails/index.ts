// The guardrails for Python, in the order in which they are checked.

import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { checkSubject, guardrails, type OuterName } from '../../../common/tests/guardrails/guardrails.js';
import type { Node } from '../parse.js';
import { syntaxError } from '../parse.js';
import { importPath } from '../paths.js';
import { findVariables, isBinding, isParameter } from '../scope.js';
import { isTestFunction, parseWhole } from '../test-function.js';
import { listBodyStatements, listParameters, readDefinedName, splitArguments } from '../tree.js';
import { checkSideEffects } from './effects.js';
import { findMentions, findReplacements, type ParsedModule } from './mentions.js';
import { readSubjectUse } from './subject.js';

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
