import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { cutLines, plainLine } from '../../../common/tests/lines.js';
import { freshName, wordsOf } from '../../../common/tests/rename.js';
import { applySplices } from '../../../common/tests/splice.js';
import { neededBy } from '../../../common/tests/suite-syntax.js';
import { isIdentifier } from '../imports.js';
import { parse, parseExpression } from '../parse.js';
import { isOuter, namesOf, rename, substitute, variablesIn } from '../scope.js';
import { suite } from '../suite.js';
import { awaits, type Callback, isAssignment, isCallback, isPrimitive, rangeOf } from '../tree.js';
import { block, codeOf, quote, replacing } from '../write-code.js';
import { innerCode, lines, tryFinally } from './body.js';
import type { Draft, Level } from './collect.js';
import type { Binding } from './tables.js';

/** One test that holds all that it needs from the levels around it. */
export function assemble(
  { levels, body, parameter, options: [before, after] }: Draft,
  imports: Import[],
): TestCode {
  const own =
    ts.isExpression(body) && /\.then\(|\.(resolves|rejects)\b/.test(body.getText())
      ? `await ${innerCode(body)}`
      : innerCode(body);
  const takesDone = parameter !== undefined && /^(done|cb|callback)$/.test(parameter.getText());
  // `finally` would run before a returned promise has settled.
  const inner = takesDone ? awaitingDone(own, parameter.getText()) : withoutLastReturn(own).code;
  const code = withConstants(levels.reduceRight(surround, inner));
  const context = parameter && !takesDone ? parameter.getText() : '';
  const name = nameOf(levels);
  const callee = ['test', ...new Set(levels.flatMap((level) => level.modifiers))].join('.');
  const callback = `${awaits(parse(code)) ? 'async ' : ''}(${context}) => ${block([code])}`;
  return {
    name,
    code: `${callee}(${[quote(name), ...before, callback, ...after].join(', ')});`,
    imports,
    support: [],
  };
}

function nameOf(levels: Level[]): string {
  const titles = levels.map((level) => plainLine(level.title)).filter(Boolean);
  const fresh = titles.filter(
    (title, index) => !titles.slice(index + 1).some((later) => `${later} `.startsWith(`${title} `)),
  );
  return fresh.join(' ') || 'case';
}

function awaitingDone(body: string, done: string): string {
  const plain = !body.replaceAll(`${done}()`, '').includes(done);
  const settle = `const ${done} = (error) => (error ? reject(error) : resolve());`;
  return `await new Promise(${plain ? `(${done}) => ${block([body])}` : `(resolve, reject) => ${block([settle, body])}`});`;
}

/** A hook may return a promise to wait for, or a function that cleans up. */
function withoutLastReturn(code: string): { code: string; cleanUp?: string } {
  const last = parse(code).statements.at(-1);
  if (!last || !ts.isReturnStatement(last) || !last.expression) return { code };
  const { expression } = last;
  if (isCallback(expression))
    return { code: code.slice(0, last.getStart()).trimEnd(), cleanUp: innerCode(expression.body) };
  return {
    code: applySplices(code, [
      replacing(last, `${ts.isAwaitExpression(expression) ? '' : 'await '}${expression.getText()};`),
    ]),
  };
}

function surround(given: string, level: Level): string {
  const hookCode = (hook: Callback) => withoutLastReturn(innerCode(hook.body));
  const before = level.before.map(hookCode);
  const after = [
    ...level.after.map(hookCode).map(({ code }) => code),
    ...before.map(({ cleanUp }) => cleanUp ?? ''),
  ];
  const declared = level.statements.flatMap((statement) => namesOf(statement.getText()).binds);
  let code = tryFinally(
    given,
    after.reduceRight((rest, hook) => prepend(hook, rest), ''),
  );
  for (const hook of before.toReversed()) {
    const locals = namesOf(hook.code).binds.filter(
      (name) => !hook.cleanUp && (declared.includes(name) || wordsOf(code).has(name)),
    );
    code = prepend(
      locals.reduce((text, name) => renamedAside(text, name, code), hook.code),
      code,
    );
  }
  return level.bindings.reduceRight(bind, prepend(lines(...neededStatements(level, code)), code));
}

/** Puts `first` before `rest`, whose own variables must not hide any that `first` means. */
function prepend(first: string, rest: string): string {
  if (first === '') return rest;
  const { binds, uses } = namesOf(first);
  const hiding = namesOf(rest).binds.filter((name) => binds.includes(name) || uses.includes(name));
  const last = parse(first).statements.at(-1)?.getText() ?? ';';
  const guard = /^[([`]/.test(rest) && !last.endsWith(';') ? ';' : '';
  return lines(first, guard + hiding.reduce((text, name) => renamedAside(text, name, first), rest));
}

function renamedAside(code: string, name: string, other: string): string {
  return rename(code, name, freshName(name, wordsOf(code, other), suite.numbered));
}

/** The declarations that the code leads to, the statements that change those, and whatever sets up a mock. */
function neededStatements({ statements }: Level, code: string): string[] {
  const pieces = statements.map((statement) => {
    const text = codeOf(statement).replace(/^export (default )?/, '');
    return { text, ...namesOf(text) };
  });
  const declared = pieces.flatMap((piece) => piece.binds);
  const effects = pieces.filter(
    ({ binds, text }) => binds.length === 0 && !/^(console\.|module\.exports|exports\.|\{|['"])/.test(text),
  );
  const mocks = effects.filter(({ text }) =>
    /^(vi|jest|mock|global|globalThis|process)\.|\.mock[A-Z]/.test(text),
  );
  const changers = effects.map((piece) => ({
    ...piece,
    binds: piece.uses.filter((name) => declared.includes(name)),
  }));
  const own = namesOf(code);
  const uses = [
    ...own.uses.filter((name) => !own.binds.includes(name)),
    ...mocks.flatMap((piece) => piece.uses),
  ];
  const needed = new Set(
    [...neededBy(uses, [...pieces, ...changers]).pieces, ...mocks].map((piece) => piece.text),
  );
  return pieces.map((piece) => piece.text).filter((text) => needed.has(text));
}

/** A small or once-used value goes where its name stood. */
function bind(code: string, { name, value }: Binding): string {
  const mentions = variablesIn(parse(code)).filter((one) => one.text === name && isOuter(one));
  const node = parseExpression(value);
  const assigned = mentions.some(
    ({ parent }, index) => isAssignment(parent) && parent.left === mentions[index],
  );
  if (!isIdentifier(name) || assigned)
    return prepend(`${assigned ? 'let' : 'const'} ${name} = ${value};`, code);
  const inline = mentions.length <= 1 || (node && isPrimitive(node));
  return inline ? substitute(code, name, value) : prepend(`const ${name} = ${value};`, code);
}

/** `let cart;` and a hook's `cart = new Cart();` become one declaration. */
function withConstants(code: string): string {
  const source = parse(code);
  for (const statement of source.statements) {
    const [only, ...others] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
    if (!only || only.initializer || others.length > 0) continue;
    const [first, ...later] = variablesIn(source).filter(
      (one) => one !== only.name && one.text === only.name.getText() && isOuter(one),
    );
    const assigns = (name: ts.Node) =>
      (isAssignment(name.parent) && name.parent.left === name) || ts.isPostfixUnaryExpression(name.parent);
    if (
      !first ||
      !assigns(first) ||
      first.parent.parent.parent !== source ||
      first.parent.getChildAt(1).getText() !== '='
    )
      continue;
    const declared = applySplices(code, [
      replacing(first, `${later.some(assigns) ? 'let' : 'const'} ${only.getText()}`),
    ]);
    return withConstants(cutLines(declared, rangeOf(statement)));
  }
  return code;
}
