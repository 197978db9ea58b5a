// Finds the tests in a reply, and makes a plain function of each, or of each row of its table.

import { mostRows } from '../../../common/tests/extract/extract.js';
import { cutAll, joinLines } from '../../../common/tests/extract/repairs.js';
import { collectIdentifiers, followUses, freshName } from '../../../common/tests/names.js';
import { applySplices } from '../../../common/tests/splice.js';
import { isPrimitive, readString } from '../literals.js';
import { isMainBlock, moduleSyntax } from '../module-syntax.js';
import { findVariables, readNames, substitute } from '../scope.js';
import { isFixture, isFunction, isTestClass, isTestFunction, snakeCase, testName } from '../test-function.js';
import type { Node } from '../tree.js';
import {
  asExpression,
  bare,
  findCallee,
  listBodyStatements,
  listDecorators,
  parse,
  parseExpression,
  readDefinedName,
  skipDecorators,
  splitArguments,
} from '../tree.js';
import { dedentNode, indented, oneLine, replacing } from '../write-code.js';
import {
  isDefinition,
  type LooseTest,
  splitFunction,
  splitMethod,
  tryFinally,
  writeFunction,
} from './function-parts.js';

export function collect(statements: Node[]): LooseTest[] {
  const isOwn = (one: Node) =>
    isTestFunction(one) || isTestClass(one) || isHook(one) || isMainBlock(one) || isBareTest(one);
  const around = (before = Infinity) =>
    statements
      .filter((one) => !isOwn(one) && (one.start < before || isFunction(one)))
      .map((one) => dedentNode(one));
  const decorators = statements
    .filter((one) => one.text.startsWith('pytestmark'))
    .flatMap((one) => listMarks(asExpression(one)?.field('right')))
    .map((mark) => mark.text);
  const drafts = statements.flatMap((statement): LooseTest[] => {
    if (isTestFunction(statement)) return [{ ...splitMethod(statement), around: around() }];
    if (isTestClass(statement)) {
      const methods = collectClass(statement, statements);
      return methods.map((method) => ({ ...method, around: [...around(), ...method.around] }));
    }
    if (!isBareTest(statement)) return [];
    const [checked = statement] = statement.descendants('call');
    const head = { decorators: [], async: false, name: testName(oneLine(checked)), parameters: [] };
    return [{ ...head, body: dedentNode(statement), around: around(statement.start) }];
  });
  const hooks = statements.filter(isHook);
  return drafts.flatMap((draft) =>
    expandTables(withHooks({ ...draft, decorators: [...decorators, ...draft.decorators] }, hooks)),
  );
}

/** An assertion outside any test. */
function isBareTest(statement: Node): boolean {
  if (isDefinition(statement) || isMainBlock(statement)) return false;
  const asserts = statement.descendants('assert_statement').length > 0;
  return asserts || /^(with )?(pytest\.raises|self\.assert)/.test(statement.text);
}

function collectClass(statement: Node, siblings: Node[]): LooseTest[] {
  const named = skipDecorators(statement).field('superclasses')?.children ?? [];
  const bases = siblings.filter(
    (one) => one.start < statement.start && named.some(({ text }) => text === readDefinedName(one)),
  );
  const members = [...bases, statement].flatMap(listBodyStatements);
  const fixtures = members.filter((one) => isFixture(one) && !isHook(one));
  const others = members.filter(
    (one) => !isTestFunction(one) && !isHook(one) && !isFixture(one) && !isTestClass(one),
  );
  const prefix = snakeCase(readDefinedName(statement)).replace(/^tests?_?|_?test(s|_case)?$/g, '');
  const own = listBodyStatements(statement).flatMap((member): LooseTest[] => {
    if (isTestClass(member)) return collectClass(member, siblings);
    return isTestFunction(member) ? [{ ...splitMethod(member), around: [] }] : [];
  });
  return own.map((draft) => {
    const hooked = withHooks(draft, members.filter(isHook));
    const words = snakeCase(draft.name).replace(/^test_?/, '');
    return {
      ...hooked,
      name: testName(`_${words}_`.includes(`_${prefix}_`) ? words : `${prefix} ${words}`),
      decorators: [...listDecorators(statement).map((one) => dedentNode(one)), ...hooked.decorators],
      body: withLocals(hooked.body, others),
      around: [...fixtures.map((one) => writeFunction(splitMethod(one))), ...hooked.around],
    };
  });
}

const setUp = /^(setUp(Class|Module)?|asyncSetUp|setup(_(method|class|function|module))?)$/;
const tearDown = /^(tearDown(Class|Module)?|asyncTearDown|teardown(_(method|class|function|module))?)$/;

function isHook(statement: Node): boolean {
  if (!isFunction(statement)) return false;
  if (setUp.test(readDefinedName(statement)) || tearDown.test(readDefinedName(statement))) return true;
  return isFixture(statement) && listDecorators(statement).some((one) => /autouse\s*=\s*True/.test(one.text));
}

/** An automatic fixture is a hook too: what follows its `yield` comes after the test. */
function withHooks(draft: LooseTest, hooks: Node[]): LooseTest {
  const last = hooks.filter((hook) => tearDown.test(readDefinedName(hook)));
  return [...hooks.filter((hook) => !last.includes(hook)), ...last].reduceRight(withHook, draft);
}

function withHook(draft: LooseTest, hook: Node): LooseTest {
  const { name, body, parameters } = splitMethod(hook);
  const idle = parse(body).children.filter((one) => /^(pass$|super\(\))/.test(one.text));
  const code = cutAll(body, idle).trimStart();
  if (tearDown.test(name)) return { ...draft, body: tryFinally(draft.body, code) };
  const asked = new Set([...draft.parameters, ...(isFixture(hook) ? parameters : [])]);
  asked.delete(name);
  return { ...draft, parameters: [...asked], body: aroundYield(code, name, draft.body) };
}

function aroundYield(code: string, name: string, body: string): string {
  const pause = parse(code)
    .descendants('yield', 'return_statement')
    .find((one) => !one.ancestor('function_definition'));
  const statement = pause?.is('yield') ? pause.parent : pause;
  if (!pause || !statement) return joinLines(code, body);
  const value =
    pause.children[0] && collectIdentifiers(body).has(name) ? `${name} = ${pause.children[0].text}` : '';
  if (statement.parent?.is('module')) {
    const cleanUp = code.slice(statement.end).trim();
    return joinLines(code.slice(0, statement.start).trimEnd(), value, tryFinally(body, cleanUp));
  }
  const margin = code.slice(code.lastIndexOf('\n', statement.start) + 1, statement.start);
  return applySplices(code, [replacing(statement, indented(joinLines(value, body), margin).trimStart())]);
}

/** Takes a method out of its class: `self.cart` becomes `cart`, and the members that it uses come along. */
function withLocals(body: string, members: Node[]): string {
  const needed = findUsedMembers(body, members);
  const all = [body, ...needed.map(readMemberCode)];
  const taken = new Set(all.flatMap((code) => findVariables(parse(code)).map((name) => name.text)));
  const assigned = all.flatMap(listAssignedKeys).filter((key) => !/^(assert[A-Z]|fail)/.test(key));
  const keys = [...needed.map(readMemberName), ...assigned];
  const locals = new Map(keys.map((key) => [key, freshName(key, taken, moduleSyntax.numbered)]));
  const local = (key: string) => locals.get(key) ?? key;
  const declarations = needed.map((member) => {
    const name = local(readMemberName(member));
    const code = readMemberCode(member);
    if (!isFunction(member)) return `${name} = ${code}`;
    const shared = [...new Set(listAssignedKeys(code))].map(local);
    const inner = joinLines(shared.length > 0 ? `nonlocal ${shared.join(', ')}` : '', code);
    const definition = writeFunction({ ...splitMethod(member), name, body: inner });
    return joinLines(...shared.map((one) => `${one} = None`), `\n${definition}\n`);
  });
  const whole = joinLines(...declarations, body)
    .trimStart()
    .replaceAll('\n\n\ndef ', '\n\ndef ');
  const uses = findOwnAttributes(whole).filter((node) => locals.has(readKey(node)));
  const splices = uses.map((node) => replacing(node, local(readKey(node))));
  return applySplices(whole, splices);
}

function findUsedMembers(body: string, members: Node[]): Node[] {
  const listUses = (code: string) => findOwnAttributes(code).map(readKey);
  const pieces = members.map((node) => ({
    node,
    binds: [readMemberName(node)],
    uses: listUses(dedentNode(node)),
  }));
  return followUses(listUses(body), pieces).pieces.map(({ node }) => node);
}

function findOwnAttributes(code: string): Node[] {
  return parse(code)
    .descendants('attribute')
    .filter(
      (node) => /^(self|cls)$/.test(node.children[0]?.text ?? '') && !node.ancestor('class_definition'),
    );
}

function listAssignedKeys(code: string): string[] {
  return findOwnAttributes(code)
    .filter((node) => node.role === 'left' || node.parent?.is('pattern_list', 'as_pattern_target'))
    .map(readKey);
}

const readKey = (attribute: Node) => attribute.field('attribute')?.text ?? '';
const readMemberName = (member: Node) =>
  readDefinedName(member) || (asExpression(member)?.field('left')?.text ?? '');
const readMemberCode = (member: Node) =>
  isFunction(member) ? splitFunction(member).body : (asExpression(member)?.field('right')?.text ?? '');

/** `pytestmark` and `marks=` take a list of marks, or one. */
function listMarks(node: Node | undefined): Node[] {
  if (!node) return [];
  return node.is('list') ? node.children : [node];
}

/** Makes one test for each row of a `parametrize` whose table is a literal. */
function expandTables(draft: LooseTest): LooseTest[] {
  for (const decorator of draft.decorators) {
    const call = parseExpression(decorator);
    if (!call?.is('call') || !findCallee(call).text.endsWith('parametrize')) continue;
    const { positional, named } = splitArguments(call);
    const [header = named.get('argnames'), written = named.get('argvalues')] = positional;
    const names = readColumnNames(header);
    const table = written && resolveTable(written, draft.around);
    if (!names || !table?.is('list', 'tuple') || named.has('indirect')) continue;
    const rows = table.children.map((row) => readRow(bare(row), names.length));
    if (rows.some((row) => row.values.length !== names.length)) continue;
    const decorators = draft.decorators.filter((one) => one !== decorator);
    const parameters = draft.parameters.filter((name) => !names.includes(name));
    const expanded = rows.slice(0, mostRows).map(({ values, id, marks }, index) => {
      // The last column is most often what is expected.
      const inputs = values.slice(0, Math.max(1, values.length - 1));
      const label = id ?? readString(named.get('ids')?.children[index]) ?? inputs.map(oneLine).join(' ');
      const name = testName(`${draft.name} ${label}`);
      const body = values.reduceRight((code, value, at) => bind(code, names[at] ?? '', value), draft.body);
      return { ...draft, name, parameters, decorators: [...marks, ...decorators], body };
    });
    return expanded.flatMap(expandTables).slice(0, mostRows);
  }
  return [draft];
}

/** `"a, b"` or `["a", "b"]`. */
function readColumnNames(header: Node | undefined): string[] | undefined {
  const names = readString(header)?.split(',');
  if (names) return names.map((name) => name.trim()).filter(Boolean);
  return header?.children.map((one) => readString(one) ?? '');
}

function resolveTable(table: Node, around: string[]): Node | undefined {
  if (!table.is('identifier')) return table;
  const assignments = around.map((code) => asExpression(parse(code).children[0]));
  return assignments.findLast((one) => one?.field('left')?.text === table.text)?.field('right');
}

function readRow(row: Node, width: number): { values: Node[]; id?: string; marks: string[] } {
  if (row.is('call') && /\bparam$/.test(findCallee(row).text)) {
    const { positional, named } = splitArguments(row);
    const marks = listMarks(named.get('marks')).map(oneLine);
    return { values: positional, id: readString(named.get('id')), marks };
  }
  return { values: width > 1 && row.is('tuple', 'list') ? row.children : [row], marks: [] };
}

/** A small or once-used value goes where its name stood. In an f-string, its quotes might clash. */
function bind(body: string, name: string, value: Node): string {
  const { binds, uses } = readNames(body);
  const formatted = parse(body)
    .descendants('interpolation')
    .some((part) => readNames(part.children[0]?.text ?? '').uses.includes(name));
  const isSmall = isPrimitive(value) || uses.filter((one) => one === name).length <= 1;
  const inline = isSmall && !formatted && !binds.includes(name);
  return inline ? substitute(body, name, oneLine(value)) : joinLines(`${name} = ${oneLine(value)}`, body);
}
