// Tests for mocha are made with node:assert. This respells them for a project that uses chai.
import { ts } from 'ts-morph';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { parse } from '../syntax.js';
import { descendants, isPrimitive, namesClass } from '../tree.js';
import { defaultImport, lookUp, namedImport, shouldSetUp, strictAssert } from './framework.js';
import { operand, replacing } from './write-code.js';

export type ChaiStyle = 'expect' | 'should' | 'chai assert';

/** One assertion in chai's words. */
interface Spelling {
  /** What follows `expect(x).to.` or `x.should.`. */
  chain: string;
  /** The method of chai's `assert`. */
  method: string;
  expected?: ts.Expression;
}

const spellings: Record<string, Spelling> = {
  equal: { chain: 'equal', method: 'strictEqual' },
  notEqual: { chain: 'not.equal', method: 'notStrictEqual' },
  deepEqual: { chain: 'deep.equal', method: 'deepEqual' },
  match: { chain: 'match', method: 'match' },
  throws: { chain: 'throw', method: 'throws' },
  ok: { chain: 'be.ok', method: 'isOk' },
};

export function isChaiStyle(habit: string): habit is ChaiStyle {
  return ['expect', 'should', 'chai assert'].includes(habit);
}

/** An assertion that chai has no equal for, such as `rejects`, stays Node's. */
export function withChaiAssertions(test: TestCode, style: ChaiStyle, dialect: Dialect): TestCode {
  if (test.imports.some(({ module }) => module === 'chai')) return test;
  const calls = descendants(parse(test.code)).filter(ts.isCallExpression);
  const splices = calls.flatMap((call) => respell(call, style));
  const code = applySplices(test.code, splices);
  if (style === 'chai assert') {
    const added = [namedImport('chai', 'assert'), defaultImport(strictAssert, 'nodeAssert', dialect)];
    return { ...test, code, imports: [...test.imports, ...added] };
  }
  if (!code.includes('.should.') || test.support.includes(shouldSetUp)) return { ...test, code };
  const imports = [...test.imports, namedImport('chai', 'should')];
  return { ...test, code, imports, support: [shouldSetUp, ...test.support] };
}

function respell(call: ts.CallExpression, style: ChaiStyle): Splice[] {
  const [owner, method = ''] = call.expression.getText().split('.');
  const [actual] = call.arguments;
  if (owner !== 'assert' || !actual) return [];
  const spelling = ts.isExpressionStatement(call.parent)
    ? chooseSpelling(method, call.arguments[1])
    : undefined;
  if (!spelling)
    return style === 'chai assert' ? [replacing(call.expression, `nodeAssert.${method || 'ok'}`)] : [];
  const { chain, expected } = spelling;
  if (style === 'chai assert') {
    const values = expected ? [actual, expected] : [actual];
    return [replacing(call, `assert.${spelling.method}(${values.map((one) => one.getText()).join(', ')})`)];
  }
  const ending = chain === 'be.ok' ? chain : `${chain}(${expected?.getText() ?? ''})`;
  if (style === 'should' && hasShould(spelling))
    return [replacing(call, `${operand(actual.getText())}.should.${ending}`)];
  return [replacing(call, `expect(${actual.getText()}).to.${ending}`)];
}

function chooseSpelling(written: string, expected: ts.Expression | undefined): Spelling | undefined {
  const method = written.replace('strictEqual', 'equal').replace('StrictEqual', 'Equal');
  const text = expected?.getText() ?? '';
  // chai's `equal` is `===`, which is wrong about these two.
  const needsDeep = method === 'equal' && ['NaN', '-0'].includes(text);
  const spelling = lookUp(spellings, needsDeep ? 'deepEqual' : method);
  if (!spelling || method === 'ok') return spelling;
  // chai 4 takes two errors for equal only if they are one.
  if (method === 'deepEqual' && /\bnew [\w.]*Error\b/.test(text)) return undefined;
  if (method !== 'throws' || !expected || namesClass(expected)) return { ...spelling, expected };
  const pattern = messagePattern(expected);
  return pattern && { ...spelling, expected: pattern };
}

/** The pattern of `{ message: /empty/ }`. */
function messagePattern(expected: ts.Expression): ts.Expression | undefined {
  const [only, ...others] = ts.isObjectLiteralExpression(expected) ? expected.properties : [];
  if (!only || others.length > 0 || !ts.isPropertyAssignment(only)) return undefined;
  const isPattern = only.name.getText() === 'message' && ts.isRegularExpressionLiteral(only.initializer);
  return isPattern ? only.initializer : undefined;
}

/** `null`, `undefined` and an object without a prototype have no `should`. */
function hasShould({ chain, expected }: Spelling): boolean {
  if (['throw', 'match', 'be.ok'].includes(chain)) return true;
  if (!expected || chain === 'not.equal' || /^(?:null|undefined)$|__proto__/.test(expected.getText()))
    return false;
  return (
    isPrimitive(expected) || ts.isArrayLiteralExpression(expected) || ts.isObjectLiteralExpression(expected)
  );
}
