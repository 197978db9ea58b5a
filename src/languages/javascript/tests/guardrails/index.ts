import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { guardrails } from '../../../common/tests/guardrails/guardrails.js';
import { parses } from '../parse.js';
import { importPath, keyOf } from '../paths.js';
import { isDeclaration, variablesIn } from '../scope.js';
import { findTestCall, parseWhole, readTestCall, type TestCall } from '../test-call.js';
import { descendants } from '../tree.js';
import { effectViolation } from './effects.js';
import { type Mention, mentionsIn, nameOf, type Replacement, replacementsIn } from './mentions.js';
import { subjectViolation } from './subject.js';

export function violation(test: TestCode, subject: Subject): string | undefined {
  const source = parseWhole(test);
  const call = findTestCall(source, test.imports);
  if (!parses(source) || call?.kind !== 'test') return guardrails.unparsed();
  const mentions = mentionsIn(source, test.imports);
  const replacements = replacementsIn(source, test.imports);
  return (
    skipping(call, mentions) ??
    nesting(source, test.imports) ??
    trickery(source, mentions) ??
    tampering(source, test.imports, mentions, replacements) ??
    effectViolation(
      subject.indirect ? mentions.filter((one) => !servesOwnApp(one)) : mentions,
      replacements,
    ) ??
    subjectViolation(source, mentions, replacements, subject)
  );
}

/** `request(app)` starts that app on a port of its own, while `request('http://…')` goes there. */
function servesOwnApp({ name, node }: Mention): boolean {
  const [given] = ts.isCallExpression(node.parent) ? node.parent.arguments : [];
  return /^supertest\b/.test(name) && !!given && !/^['"`]/.test(given.getText());
}

const skipWords = /^(skip|ignore|only|todo|fails|failing|skipIf|runIf|retry|expectFailure|runOnly)$/;

function skipping({ call, modifiers, callback }: TestCall, mentions: Mention[]): string | undefined {
  const options = call.arguments.slice(1).filter((argument) => argument !== callback);
  const context = callback?.parameters[0]?.name;
  const onContext = descendants(callback?.body ?? call).flatMap((node) => {
    const accesses = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
    return accesses && node.expression.getText() === context?.getText() ? [keyOf(node)] : [];
  });
  const words = [...options, ...(context ? [context] : [])]
    .flatMap(descendants)
    .filter((node) => ts.isIdentifier(node) || ts.isStringLiteral(node));
  const word = [...modifiers, ...onContext, ...words.map((node) => node.text)].find((one) =>
    skipWords.test(one),
  );
  const named = mentions.find(({ name }) => /^(pending|skip|todo|jest\.retryTimes)$/.test(name))?.name;
  const hidden =
    !callback || options.some((one) => ts.isIdentifier(one) && !/time/i.test(one.text))
      ? 'no body, or hidden options'
      : undefined;
  const found = word ?? named ?? hidden;
  return found && guardrails.skips(found);
}

function nesting(source: ts.SourceFile, imports: Import[]): string | undefined {
  return descendants(source).filter((node) => readTestCall(node, imports)).length > 1
    ? guardrails.unparsed()
    : undefined;
}

function trickery(source: ts.SourceFile, mentions: Mention[]): string | undefined {
  for (const node of descendants(source)) {
    const accesses = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
    if (accesses && /^(to\w*Snapshot|matchSnapshot|fileSnapshot)$/.test(keyOf(node)))
      return guardrails.snapshot(keyOf(node));
    if (accesses && keyOf(node) === 'snapshot' && /\bassert$/.test(node.expression.getText()))
      return guardrails.snapshot('assert.snapshot');
    const [first] = ts.isCallExpression(node) ? node.arguments : [];
    if (!first || !ts.isCallExpression(node)) continue;
    const callee = node.expression;
    const fromText = ts.isStringLiteralLike(first);
    if (callee.kind === ts.SyntaxKind.ImportKeyword && (!fromText || first.text.startsWith('data:')))
      return guardrails.evaluates('import');
    if (ts.isPropertyAccessExpression(callee) && callee.name.text === 'constructor' && fromText)
      return guardrails.evaluates('constructor');
    if (/\.(requireActual|importActual)$/.test(callee.getText()) && /child_process/.test(first.getText()))
      return guardrails.shell('child_process');
  }
  const loads = mentions.some(
    ({ name, node: { parent } }) =>
      name === 'require' && !(ts.isCallExpression(parent) && parent.arguments.every(ts.isStringLiteralLike)),
  );
  return loads ? guardrails.evaluates('require') : undefined;
}

function tampering(
  source: ts.SourceFile,
  imports: Import[],
  mentions: Mention[],
  replacements: Replacement[],
): string | undefined {
  const api = /^(expect|assert)(\.|$)/;
  const isReal = (name: ts.Identifier) =>
    mentions.some((one) => one.node.parent === name.parent && api.test(one.name));
  const found = [
    ...variablesIn(source)
      .filter((name) => isDeclaration(name) && api.test(name.text) && !isReal(name))
      .map((name) => name.text),
    ...imports
      .filter((one) => api.test(one.local) && !api.test(nameOf(importPath(one))))
      .map((one) => one.local),
    ...replacements
      .flatMap(({ path }) => (path ? [nameOf(path)] : []))
      .filter((name) => api.test(name) || /^(Object\.is|\?|)$/.test(name)),
    ...mentions
      .map(({ name }) => name)
      .filter((name) =>
        /^(expect\.(extend|addEqualityTesters|setState)|process\.(on|once|removeAllListeners))$/.test(name),
      ),
    ...descendants(source)
      .filter(ts.isIdentifier)
      .map((name) => name.text)
      .filter((name) => name === 'asymmetricMatch'),
  ];
  return found[0] === undefined ? undefined : guardrails.tampers(found[0] || 'the test framework');
}
