// Makes one test that holds all that it needs from the `describe` blocks, hooks and loops around it.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { joinLines, tieToVariables } from '../../../common/tests/extract/repairs.js';
import { cutLines, plainLine } from '../../../common/tests/lines.js';
import { collectIdentifiers, followUses, freshName } from '../../../common/tests/names.js';
import { applySplices } from '../../../common/tests/splice.js';
import { parse, parseExpression } from '../../syntax.js';
import type { FunctionValue } from '../../tree.js';
import {
  awaits,
  findOnlyVariable,
  isAssignment,
  isFunctionValue,
  isIdentifier,
  isPrimitive,
  toRange,
} from '../../tree.js';
import { moduleSyntax } from '../module-syntax.js';
import { findVariables, isOuter, readNames, rename, substitute } from '../scope.js';
import { innerCode, tryFinally } from '../test-call.js';
import { block, dedentNode, quote, replacing } from '../write-code.js';
import type { NestedTest, NestingLevel, RowValue } from './collect.js';

export function assemble({ levels, body, parameter, options }: NestedTest, imports: Import[]): TestCode {
  const isPromise = ts.isExpression(body) && /\.then\(|\.(resolves|rejects)\b/.test(body.getText());
  const own = isPromise ? `await ${innerCode(body)}` : innerCode(body);
  const takesDone = parameter !== undefined && /^(done|cb|callback)$/.test(parameter.getText());
  // `finally` would run before a returned promise has settled.
  const inner = takesDone ? awaitDone(own, parameter.getText()) : withoutLastReturn(own).code;
  const code = withConstants(levels.reduceRight(surround, inner));
  const context = parameter && !takesDone ? parameter.getText() : '';
  const name = joinTitles(levels);
  const callee = ['test', ...new Set(levels.flatMap((level) => level.modifiers))].join('.');
  const callback = `${awaits(parse(code)) ? 'async ' : ''}(${context}) => ${block([code])}`;
  const args = [quote(name), ...options.before, callback, ...options.after];
  return { name, code: `${callee}(${args.join(', ')});`, imports, support: [] };
}

function joinTitles(levels: NestingLevel[]): string {
  const titles = levels.map((level) => plainLine(level.title)).filter(Boolean);
  const fresh = titles.filter(
    (title, index) => !titles.slice(index + 1).some((later) => `${later} `.startsWith(`${title} `)),
  );
  return fresh.join(' ') || 'case';
}

function awaitDone(body: string, done: string): string {
  const passesNoError = !body.replaceAll(`${done}()`, '').includes(done);
  if (passesNoError) return `await new Promise((${done}) => ${block([body])});`;
  const settle = `const ${done} = (error) => (error ? reject(error) : resolve());`;
  return `await new Promise((resolve, reject) => ${block([settle, body])});`;
}

/** A hook may return a promise to wait for, or a function that cleans up. */
function withoutLastReturn(code: string): { code: string; cleanUp?: string } {
  const last = parse(code).statements.at(-1);
  if (!last || !ts.isReturnStatement(last) || !last.expression) return { code };
  const { expression } = last;
  if (isFunctionValue(expression))
    return { code: code.slice(0, last.getStart()).trimEnd(), cleanUp: innerCode(expression.body) };
  const awaited = `${ts.isAwaitExpression(expression) ? '' : 'await '}${expression.getText()};`;
  return { code: applySplices(code, [replacing(last, awaited)]) };
}

function surround(given: string, level: NestingLevel): string {
  const hookCode = (hook: FunctionValue) => withoutLastReturn(innerCode(hook.body));
  const before = level.before.map(hookCode);
  const after = [
    ...level.after.map(hookCode).map(({ code }) => code),
    ...before.map(({ cleanUp }) => cleanUp ?? ''),
  ];
  const declared = level.statements.flatMap((statement) => readNames(statement.getText()).binds);
  const last = after.reduceRight((rest, hook) => prepend(hook, rest), '');
  let code = tryFinally(given, last);
  for (const hook of before.toReversed()) {
    const locals = readNames(hook.code).binds.filter(
      (name) => !hook.cleanUp && (declared.includes(name) || collectIdentifiers(code).has(name)),
    );
    code = prepend(renameClashes(hook.code, locals, code), code);
  }
  return level.bindings.reduceRight(bind, prepend(joinLines(...selectStatements(level, code)), code));
}

/** Puts `first` before `rest`, whose own variables must not hide any that `first` means. */
function prepend(first: string, rest: string): string {
  if (first === '') return rest;
  const { binds, uses } = readNames(first);
  const hiding = readNames(rest).binds.filter((name) => binds.includes(name) || uses.includes(name));
  const last = parse(first).statements.at(-1)?.getText() ?? ';';
  const guard = /^[([`]/.test(rest) && !last.endsWith(';') ? ';' : '';
  return joinLines(first, guard + renameClashes(rest, hiding, first));
}

/** Gives each of the `names` one that neither `code` nor `other` has. */
function renameClashes(code: string, names: string[], other: string): string {
  return names.reduce(
    (text, name) =>
      rename(text, name, freshName(name, collectIdentifiers(text, other), moduleSyntax.numbered)),
    code,
  );
}

/** Such as a `console.log`, an export or `'use strict'`. */
const idleStatement = /^(console\.|module\.exports|exports\.|\{|['"])/;
/** Such as `vi.mock(…)`, `process.env.TZ = …` or `send.mockReturnValue(…)`. */
const mockStatement = /^(vi|jest|mock|global|globalThis|process)\.|\.mock[A-Z]/;

/** The declarations that the code leads to, the statements that change those, and whatever sets up a mock. */
function selectStatements({ statements }: NestingLevel, code: string): string[] {
  const pieces = statements.map((statement) => {
    const text = dedentNode(statement).replace(/^export (default )?/, '');
    return { text, ...readNames(text) };
  });
  const declared = pieces.flatMap((piece) => piece.binds);
  const effects = pieces.filter(({ binds, text }) => binds.length === 0 && !idleStatement.test(text));
  const mocks = effects.filter(({ text }) => mockStatement.test(text));
  const changers = effects.map((piece) => tieToVariables(piece, declared));
  const own = readNames(code);
  const uses = [
    ...own.uses.filter((name) => !own.binds.includes(name)),
    ...mocks.flatMap((mock) => mock.uses),
  ];
  const needed = [...followUses(uses, [...pieces, ...changers]).pieces, ...mocks].map(({ text }) => text);
  return pieces.map(({ text }) => text).filter((text) => needed.includes(text));
}

/** A small or once-used value goes where its name stood. */
function bind(code: string, { name, value }: RowValue): string {
  const mentions = findVariables(parse(code)).filter((one) => one.text === name && isOuter(one));
  const node = parseExpression(value);
  if (mentions.some(isAssigned)) return prepend(`let ${name} = ${value};`, code);
  const inline = isIdentifier(name) && (mentions.length <= 1 || (node && isPrimitive(node)));
  return inline ? substitute(code, name, value) : prepend(`const ${name} = ${value};`, code);
}

const isAssigned = (name: ts.Node): boolean => isAssignment(name.parent) && name.parent.left === name;

/** `let cart;` and a hook's `cart = new Cart();` become one declaration. */
function withConstants(code: string): string {
  const source = parse(code);
  for (const statement of source.statements) {
    const only = findOnlyVariable(statement);
    if (!only || only.initializer) continue;
    const [first, ...later] = findVariables(source).filter(
      (one) => one !== only.name && one.text === only.name.getText() && isOuter(one),
    );
    if (!first || !isAssigned(first) || first.parent.parent.parent !== source) continue;
    if (first.parent.getChildAt(1).getText() !== '=') continue;
    const changes = later.some((name) => isAssigned(name) || ts.isPostfixUnaryExpression(name.parent));
    const declared = applySplices(code, [replacing(first, `${changes ? 'let' : 'const'} ${only.getText()}`)]);
    return withConstants(cutLines(declared, toRange(statement)));
  }
  return code;
}
