// Turns the statements of a plain test back into cases, which a worker can run.
import type { Call, Case, Expectation, Import } from '../../../../contracts/cases.js';
import { makesFake } from '../../../../contracts/fakes.js';
import { type Names, selectImports } from '../names.js';

export interface SetupLine {
  code: string;
  /** When all that it does is give one new variable a value. */
  variable?: { name: string; value: string };
}

export interface CheckLine {
  expression: string;
  expected: Expectation;
}

/** A statement of a test. It is `undefined` where no case can hold it. */
export type CaseLine = SetupLine | CheckLine | undefined;

export interface CaseSyntax {
  names(code: string): Names;
  /** Puts `value` for the variable, in brackets where it needs them. */
  substitute(expression: string, name: string, value: string): string;
  hasCall(expression: string): boolean;
  statement(expression: string): string;
}

/** One case for each check, each with the statements that ran before it. */
export function buildCases(lines: CaseLine[], imports: Import[], syntax: CaseSyntax): Case[] | undefined {
  if (!lines.every((line) => line !== undefined)) return undefined;
  const cases: Case[] = [];
  const setup: SetupLine[] = [];
  for (const line of lines) {
    if ('code' in line) {
      setup.push(line);
      continue;
    }
    const found = inlineVariables(line, setup, syntax);
    cases.push({ imports: selectImports(listFreeNames(found, syntax), imports), ...found });
    // `stack.pop()` was checked, but it also changed what the next check sees.
    const locals = setup.flatMap(({ code }) => syntax.names(code).binds);
    const touchesLocal = syntax.names(line.expression).uses.some((name) => locals.includes(name));
    // A call reaches a patched transport without naming it.
    const isRecorded = cases.length === 1 && setup.some(({ code }) => makesFake.test(code));
    if (
      line.expected.kind !== 'raises' &&
      (isRecorded || (touchesLocal && syntax.hasCall(line.expression)))
    ) {
      setup.push({ code: syntax.statement(line.expression) });
    }
  }
  return cases.length > 0 ? cases : undefined;
}

/** Puts the value for each variable that only the check uses, where that keeps the order of the calls. */
function inlineVariables(check: CheckLine, before: SetupLine[], syntax: CaseSyntax): Omit<Case, 'imports'> {
  let { expression, expected } = check;
  const setup = [...before];
  const countUses = (code: string, name: string) =>
    syntax.names(code).uses.filter((used) => used === name).length;
  for (let index = setup.length - 1; index >= 0 && expected.kind !== 'raises'; index--) {
    const variable = setup[index]?.variable;
    if (!variable) continue;
    const { name, value } = variable;
    if (setup.some((line, other) => other !== index && countUses(line.code, name) > 0)) continue;
    const inActual = countUses(expression, name);
    const inExpected = countUses(expected.value, name);
    const isLast = index === setup.length - 1;
    if (inActual === 0 && inExpected === 1 && (isLast || !syntax.hasCall(value))) {
      expected = { ...expected, value: syntax.substitute(expected.value, name, value) };
    } else if (inActual === 1 && inExpected === 0 && isLast && !syntax.hasCall(expression)) {
      expression = syntax.substitute(expression, name, value);
    } else continue;
    setup.splice(index, 1);
  }
  return { setup: setup.map((line) => line.code), expression, expected };
}

function listFreeNames({ setup, expression, expected }: Omit<Case, 'imports'>, syntax: CaseSyntax): string[] {
  const value = expected.kind === 'raises' ? expected.error : expected.value;
  const names = [...setup, expression, value ?? ''].map((code) => syntax.names(code));
  const locals = names.flatMap(({ binds }) => binds);
  return names.flatMap(({ uses }) => uses).filter((name) => !locals.includes(name));
}

/** The call or case, with imports that keep clear of names that the test itself needs. */
export function withoutReserved<T extends Call & Partial<Case>>(
  found: T,
  chooseAlias: (local: string) => string,
  rename: (code: string, from: string, to: string) => string,
): T {
  const clashing = found.imports.filter(({ local }) => chooseAlias(local) !== local);
  const renameAll = (code: string) =>
    clashing.reduce((text, { local }) => rename(text, local, chooseAlias(local)), code);
  const expected = found.expected && { ...found.expected };
  if (expected?.kind === 'raises') expected.error &&= renameAll(expected.error);
  else if (expected) expected.value = renameAll(expected.value);
  return {
    ...found,
    imports: found.imports.map((imported) => ({ ...imported, local: chooseAlias(imported.local) })),
    setup: found.setup.map(renameAll),
    expression: renameAll(found.expression),
    expected,
  };
}

/** A case's further assertions, each after the statements that it is the first to need. */
export function listLaterLines({ setup, also = [] }: Case): (SetupLine | CheckLine)[] {
  const written = new Set(setup);
  return also.flatMap((check) => {
    const fresh = check.setup.filter((statement) => !written.has(statement));
    for (const statement of fresh) written.add(statement);
    return [...fresh.map((code) => ({ code })), check];
  });
}
