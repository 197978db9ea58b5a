// Says when two tests, or two inputs, are the same.
import type { Call, Case } from '../contracts/cases.js';
import type { Dialect, TestCode, TestSyntax } from '../contracts/test-syntax.js';
import { shortHash } from '../project/hash.js';

/** What it takes to read and write one test file's code. */
export interface TestFileSyntax {
  syntax: TestSyntax;
  placement: { dialect: Dialect };
}

/** The test as cases that a worker can run, if it is that simple. */
export function readCases({ syntax, placement }: TestFileSyntax, test: TestCode): Case[] | undefined {
  const cases = syntax.toCases(test, placement.dialect);
  return cases?.length ? cases : undefined;
}

/** The same for two tests that check the same thing, whatever their names, layout and pins. */
export function testKey(writing: TestFileSyntax, test: TestCode): string {
  const { syntax, placement } = writing;
  const cases = readCases(writing, syntax.withoutPins?.(test) ?? test);
  const plain = cases ? cases.map((found) => syntax.fromCase('case', found, placement.dialect)) : [test];
  return shortHash(...plain.map(({ code }) => syntax.fingerprint(code, placement.dialect)));
}

/** The same for two calls with the same input, whatever they expect. */
export function inputKey(writing: TestFileSyntax, { imports, setup, expression }: Call): string {
  const bare: Case = { imports, setup, expression, expected: { kind: 'raises' } };
  return testKey(writing, writing.syntax.fromCase('case', bare, writing.placement.dialect));
}
