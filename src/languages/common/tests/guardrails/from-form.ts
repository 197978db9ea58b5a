// The guardrails for a language with a `TestForm`, whose patterns are matched against the test's text.

import type { CodeSymbol } from '../../../../contracts/code-model.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { isText } from '../../tree.js';
import { maskTest, ParsedCode } from '../form/code.js';
import type { Forbidden, TestForm } from '../form/form.js';
import { findRealPath } from '../form/temporary-paths.js';
import { checkSubject, escapes, guardrails, type SubjectUse } from './guardrails.js';

const effects: Forbidden[] = ['shell', 'network', 'writes'];
const allRules: Forbidden[] = [...effects, 'skips', 'exits', 'evaluates', 'snapshot'];
const systemPath = /^(~|\/(etc|home|root|usr|var|tmp|opt|Users)\b)/;

export function violation(form: TestForm, test: TestCode, subject: Subject): string | undefined {
  const own = new ParsedCode(form, test.code);
  if (!own.parses || !own.test) return guardrails.unparsed();
  const code = maskTest(form, test);
  const { ownName, parent } = subject.symbol;
  const owner = parent?.replace(/.*\./, '') ?? ownName;
  const use: SubjectUse = {
    isMocked: () => form.mocks?.(code, owner) ?? false,
    isMentioned: () => [ownName, owner].some((name) => name && code.includes(name)),
  };
  return checkPatterns(form, test, code, allRules) ?? checkSubject(use, subject, ownName, owner);
}

/** `source` is code that a call of `symbol` may run. */
export function findIndirectEffect(
  form: TestForm,
  test: TestCode,
  source: string,
  symbol: CodeSymbol,
): string | undefined {
  if (!effects.some((rule) => form.forbidden[rule]?.test(source))) return undefined;
  const masked = new ParsedCode(form, source).masked();
  const effect = checkPatterns(form, test, masked, effects);
  if (effect) return `through the code under test, ${effect}`;
  return form.forbidden.writes?.test(masked) ? findRealPath(form, test, symbol, source) : undefined;
}

function checkPatterns(form: TestForm, test: TestCode, code: string, rules: Forbidden[]): string | undefined {
  for (const rule of rules) {
    const found = form.forbidden[rule]?.exec(code)?.[0];
    if (found && !(rule === 'writes' && staysTemporary(form, test)))
      return guardrails[rule](found.replace(/\W+$/, '').trim() || found);
  }
  return undefined;
}

/** It makes a temporary folder, and spells no path that leads elsewhere. */
function staysTemporary(form: TestForm, test: TestCode): boolean {
  if (!form.temporary.test(maskTest(form, test))) return false;
  const strings = [test.code, ...test.support].flatMap((code) => new ParsedCode(form, code).nodes(isText));
  const paths = strings.map(({ text }) => text.slice(1, -1));
  return !paths.some((path) => escapes(path) || systemPath.test(path));
}
