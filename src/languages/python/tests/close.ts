// Writes an assertion that holds but for the rounding of floating-point numbers.

import { readFileSync } from 'node:fs';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { applySplices } from '../../common/tests/splice.js';
import { absoluteTolerance, countSafePlaces, relativeTolerance } from '../../common/tests/tolerance.js';
import { fingerprint } from './fingerprint.js';
import { moduleImport } from './imports.js';
import { isPrimitive, readNumber } from './literals.js';
import type { Node } from './tree.js';
import { bare, parseExpression } from './tree.js';
import { operand, replacing } from './write-code.js';

export interface WrittenCheck {
  code: string;
  imports?: Import[];
  support?: string[];
}

const file = readFileSync(new URL('./assert_close.py', import.meta.url), 'utf8').replaceAll('\r\n', '\n');
export const closeSupport = file.slice(file.indexOf('def ')).trimEnd();

/** The assertion that `actual` is `value` but for rounding. */
export function writeClose(actual: string, value: string, dialect: Dialect): WrittenCheck {
  const node = parseExpression(value);
  const number = readNumber(node);
  if (dialect.framework === 'unittest') {
    if (number === undefined || !Number.isFinite(number)) return writeDeepClose(actual, value);
    return { code: `self.assertAlmostEqual(${actual}, ${value}, places=${countSafePlaces(number)})` };
  }
  const parts = node && (number === undefined ? roundedParts(node) : [node]);
  if (!node || !parts || parts.length === 0) return writeDeepClose(actual, value);
  const splices = parts.map((part) => replacing(part, approx(part)));
  const expected = applySplices(node.source, splices, node);
  return { code: `assert ${operand(actual)} == ${expected}` };
}

export function writeDeepClose(actual: string, value: string): WrittenCheck {
  return {
    code: `assert_close(${actual}, ${value})`,
    imports: [moduleImport('math')],
    support: [closeSupport],
  };
}

/** By its code and not by its name, so that a lookalike cannot pass for an assertion. */
export function isCloseSupport(code: string): boolean {
  return code.startsWith('def assert_close(') && fingerprint(code) === fingerprint(closeSupport);
}

/** What `pytest.approx` can take: numbers, and flat collections of them. Nothing if the value hides others. */
function roundedParts(written: Node): Node[] | undefined {
  const node = bare(written);
  if (isPrimitive(node)) return node.descendants('float').length > 0 ? [node] : [];
  if (!node.is('list', 'tuple', 'dictionary')) return undefined;
  const items = node.children.map((child) => child.field('value') ?? child);
  if (items.length > 0 && items.every((item) => readNumber(item) !== undefined)) return [node];
  const found = items.map(roundedParts);
  return found.every((one) => one !== undefined) ? found.flat() : undefined;
}

/** Near zero the absolute tolerance decides, and pytest's own is a thousand times stricter. */
function approx(part: Node): string {
  const numbers = part.descendants('integer', 'float').map((one) => readNumber(one) ?? 0);
  const small = numbers.some((number) => number * relativeTolerance < absoluteTolerance);
  if (!small) return `pytest.approx(${part.text})`;
  return `pytest.approx(${part.text}, rel=${relativeTolerance.toExponential()}, abs=${absoluteTolerance})`;
}
