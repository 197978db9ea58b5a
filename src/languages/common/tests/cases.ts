import type { Case, Expectation, Import } from '../../../contracts/cases.js';
import { importsFor, type Names } from './suite-syntax.js';

export interface SetupLine {
  code: string;
  /** When all that it does is give one new variable a value. */
  variable?: { name: string; value: string };
}

export interface CheckLine {
  expression: string;
  expected: Expectation;
}

export interface CaseSyntax {
  names(code: string): Names;
  /** Puts `value` for the variable, in brackets where it needs them. */
  substitute(expression: string, name: string, value: string): string;
  hasCall(expression: string): boolean;
  statement(expression: string): string;
}

/** One case for each check, each with the statements that ran before it. */
export function casesOf(
  lines: (SetupLine | CheckLine)[],
  imports: Import[],
  syntax: CaseSyntax,
): Case[] | undefined {
  const cases: Case[] = [];
  const setup: SetupLine[] = [];
  for (const line of lines) {
    if ('code' in line) {
      setup.push(line);
      continue;
    }
    cases.push(caseOf(line, setup, imports, syntax));
    // `stack.pop()` was checked, but it also changed what the next check sees.
    const locals = setup.flatMap(({ code }) => syntax.names(code).binds);
    const touchesLocal = syntax.names(line.expression).uses.some((name) => locals.includes(name));
    if (touchesLocal && line.expected.kind !== 'raises' && syntax.hasCall(line.expression)) {
      setup.push({ code: syntax.statement(line.expression) });
    }
  }
  return cases.length > 0 ? cases : undefined;
}

function caseOf(check: CheckLine, before: SetupLine[], imports: Import[], syntax: CaseSyntax): Case {
  let { expression, expected } = check;
  const setup = [...before];
  const mentions = (code: string, name: string) =>
    syntax.names(code).uses.filter((used) => used === name).length;
  for (let index = setup.length - 1; index >= 0 && expected.kind !== 'raises'; index--) {
    const { name, value } = setup[index]?.variable ?? {};
    if (name === undefined || value === undefined) continue;
    if (setup.some((line, other) => other !== index && mentions(line.code, name) > 0)) continue;
    const [inActual, inExpected] = [mentions(expression, name), mentions(expected.value, name)];
    const isLast = index === setup.length - 1;
    if (inActual === 0 && inExpected === 1 && (isLast || !syntax.hasCall(value))) {
      expected = { ...expected, value: syntax.substitute(expected.value, name, value) };
    } else if (inActual === 1 && inExpected === 0 && isLast && !syntax.hasCall(expression)) {
      expression = syntax.substitute(expression, name, value);
    } else continue;
    setup.splice(index, 1);
  }
  const code = setup.map((line) => line.code);
  const all = [...code, expression, (expected.kind === 'raises' ? expected.error : expected.value) ?? ''];
  const names = all.map((one) => syntax.names(one));
  const locals = names.flatMap((one) => one.binds);
  const uses = names.flatMap((one) => one.uses).filter((name) => !locals.includes(name));
  return { imports: importsFor(uses, imports), setup: code, expression, expected };
}

/** A case whose imports keep clear of names that the test itself needs. */
export function withoutReserved(
  found: Case,
  aliasFor: (local: string) => string,
  rename: (code: string, from: string, to: string) => string,
): Case {
  const imports = found.imports.map((imported) => ({ ...imported, local: aliasFor(imported.local) }));
  const renamed = (code: string) =>
    found.imports.reduce(
      (text, { local }) => (aliasFor(local) === local ? text : rename(text, local, aliasFor(local))),
      code,
    );
  const { expected } = found;
  return {
    imports,
    setup: found.setup.map(renamed),
    expression: renamed(found.expression),
    expected:
      expected.kind === 'raises'
        ? { ...expected, ...(expected.error && { error: renamed(expected.error) }) }
        : { ...expected, value: renamed(expected.value) },
  };
}
