import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { isText } from '../../tree.js';
import { Code } from '../code.js';
import type { Forbidden, TestForm } from '../form.js';
import { escapes, guardrails } from './guardrails.js';

const effects: Forbidden[] = ['shell', 'network', 'writes'];
const all: Forbidden[] = [...effects, 'skips', 'exits', 'evaluates', 'snapshot'];

export function violation(form: TestForm, test: TestCode, { symbol, indirect }: Subject): string | undefined {
  const own = new Code(form, test.code);
  if (!own.parses || !own.test) return guardrails.unparsed();
  const code = maskedCode(form, test);
  const owner = symbol.parent?.replace(/.*\./, '');
  const mocked = [owner ?? symbol.ownName].find((name) => form.mocks?.(code, name));
  const isNamed = indirect || [symbol.ownName, owner].some((name) => name && code.includes(name));
  return (
    firstBroken(form, test, code, all) ??
    (mocked
      ? guardrails.mocksSubject(mocked)
      : isNamed
        ? undefined
        : guardrails.missesSubject(symbol.ownName))
  );
}

export function effectThrough(form: TestForm, test: TestCode, source: string): string | undefined {
  const isSuspect = effects.some((rule) => form.forbidden[rule]?.test(source));
  const effect = isSuspect ? firstBroken(form, test, new Code(form, source).masked(), effects) : undefined;
  return effect && `through the code under test, ${effect}`;
}

function firstBroken(form: TestForm, test: TestCode, code: string, rules: Forbidden[]): string | undefined {
  for (const rule of rules) {
    const found = form.forbidden[rule]?.exec(code)?.[0];
    if (found && !(rule === 'writes' && staysTemporary(form, test)))
      return guardrails[rule](found.replace(/\W+$/, '').trim() || found);
  }
  return undefined;
}

/** It makes a temporary folder, and spells no path that leads elsewhere. */
function staysTemporary(form: TestForm, test: TestCode): boolean {
  const strings = [test.code, ...test.support].flatMap((code) => new Code(form, code).nodes(isText));
  const leaves = (path: string) =>
    escapes(path) || /^(~|\/(etc|home|root|usr|var|tmp|opt|Users)\b)/.test(path);
  return (
    form.temporary.test(maskedCode(form, test)) && !strings.some(({ text }) => leaves(text.slice(1, -1)))
  );
}

function maskedCode(form: TestForm, { code, support }: TestCode): string {
  return [code, ...support].map((piece) => new Code(form, piece).masked()).join('\n');
}
