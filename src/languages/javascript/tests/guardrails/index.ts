// The guardrails for JavaScript, in the order in which they are checked.

import { ts } from 'ts-morph';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { checkSubject, guardrails } from '../../../common/tests/guardrails/guardrails.js';
import { parses } from '../../syntax.js';
import { descendants, isAccess } from '../../tree.js';
import { importPath, readAccessedKey } from '../paths.js';
import { findVariables, isDeclaration } from '../scope.js';
import { findTestCall, parseWhole, readTestCall, type TestCall } from '../test-call.js';
import { checkSideEffects } from './effects.js';
import {
  findMentions,
  findReplacements,
  joinPath,
  listReplaced,
  type NamedPath,
  type ParsedTest,
} from './mentions.js';
import { listWords, readSubjectUse } from './subject.js';

export function violation(test: TestCode, subject: Subject): string | undefined {
  const { imports } = test;
  const source = parseWhole(test);
  const call = findTestCall(source, imports);
  if (!parses(source) || call?.kind !== 'test') return guardrails.unparsed();
  const mentions = findMentions(source, imports);
  const parsed = { source, imports, mentions, replacements: findReplacements(source, imports) };
  return (
    checkSkipping(call, mentions) ??
    checkNesting(parsed) ??
    checkSpellings(parsed) ??
    checkTampering(parsed) ??
    checkSideEffects(parsed, subject.indirect) ??
    checkSubject(readSubjectUse(parsed, subject), subject, subject.symbol.name)
  );
}

/** As a modifier (`test.skip`), an option (`{ todo: true }`) or a method of the context (`t.skip()`). */
const skipWord = /^(skip|ignore|only|todo|fails|failing|skipIf|runIf|retry|expectFailure|runOnly)$/;
const skipFunction = /^(pending|skip|todo|jest\.retryTimes)$/;

function checkSkipping({ call, modifiers, callback }: TestCall, mentions: NamedPath[]): string | undefined {
  const options = call.arguments.slice(1).filter((argument) => argument !== callback);
  const context = callback?.parameters[0]?.name;
  const contextKeys = descendants(callback?.body ?? call)
    .filter(isAccess)
    .filter((node) => node.expression.getText() === context?.getText())
    .map(readAccessedKey);
  const words = [...options.flatMap(listWords), ...(context ? listWords(context) : [])];
  const found =
    [...modifiers, ...contextKeys, ...words].find((word) => skipWord.test(word)) ??
    mentions.find(({ name }) => skipFunction.test(name))?.name;
  if (found) return guardrails.skips(found);
  const hidesOptions = options.some((one) => ts.isIdentifier(one) && !/time/i.test(one.text));
  return !callback || hidesOptions ? guardrails.skips('no body, or hidden options') : undefined;
}

function checkNesting({ source, imports }: ParsedTest): string | undefined {
  const tests = descendants(source).filter((node) => readTestCall(node, imports));
  return tests.length > 1 ? guardrails.unparsed() : undefined;
}

/** What no outer name gives away: snapshots, and roundabout ways to load code. */
function checkSpellings({ source, mentions }: ParsedTest): string | undefined {
  for (const node of descendants(source)) {
    if (isAccess(node)) {
      const key = readAccessedKey(node);
      if (/^(to\w*Snapshot|matchSnapshot|fileSnapshot)$/.test(key)) return guardrails.snapshot(key);
      if (key === 'snapshot' && /\bassert$/.test(node.expression.getText()))
        return guardrails.snapshot('assert.snapshot');
    }
    if (!ts.isCallExpression(node) || !node.arguments[0]) continue;
    const callee = node.expression;
    const first = node.arguments[0];
    const fromText = ts.isStringLiteralLike(first);
    if (callee.kind === ts.SyntaxKind.ImportKeyword && (!fromText || first.text.startsWith('data:')))
      return guardrails.evaluates('import');
    if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'constructor' && fromText)
      return guardrails.evaluates('constructor');
    if (/\.(requireActual|importActual)$/.test(callee.getText()) && first.getText().includes('child_process'))
      return guardrails.shell('child_process');
  }
  const isPlain = (call: ts.Node) =>
    ts.isCallExpression(call) && call.arguments.every(ts.isStringLiteralLike);
  const loads = mentions.some(({ name, node }) => name === 'require' && !isPlain(node.parent));
  return loads ? guardrails.evaluates('require') : undefined;
}

const assertionApi = /^(expect|assert)(\.|$)/;
/** These change what an assertion accepts, or catch its failure. */
const bendsAssertions =
  /^(expect\.(extend|addEqualityTesters|setState)|process\.(on|once|removeAllListeners))$/;

function checkTampering(test: ParsedTest): string | undefined {
  const { source, imports, mentions } = test;
  const isApi = (name: string) => assertionApi.test(name);
  const isAlias = (name: ts.Node) =>
    mentions.some((one) => one.node.parent === name.parent && isApi(one.name));
  const found =
    findVariables(source).find((name) => isDeclaration(name) && isApi(name.text) && !isAlias(name))?.text ??
    imports.find((one) => isApi(one.local) && !isApi(joinPath(importPath(one))))?.local ??
    listReplaced(test).find((name) => isApi(name) || ['Object.is', '?', ''].includes(name)) ??
    mentions.find(({ name }) => bendsAssertions.test(name))?.name ??
    descendants(source)
      .filter(ts.isIdentifier)
      .find((name) => name.text === 'asymmetricMatch')?.text;
  return found === undefined ? undefined : guardrails.tampers(found || 'the test framework');
}
