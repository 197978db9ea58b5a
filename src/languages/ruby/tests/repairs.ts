// Repairs to a model's Ruby test, which must lose what its `describe` gave it.

import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, Subject, TestCode } from '../../../contracts/test-syntax.js';
import { isPlaceholder, mapCode, type Repair, removeCopies } from '../../common/tests/extract/repairs.js';
import { collectUsedNames, ParsedCode, replaceNodes, withPrologue } from '../../common/tests/form/code.js';
import type { TestForm } from '../../common/tests/form/form.js';
import { indent, readIndent } from '../../common/tests/lines.js';
import { distinctImports } from '../../common/tests/names.js';
import { insertion, type Splice } from '../../common/tests/splice.js';
import type { Syntax } from '../../syntax.js';
import { bodyText, helperNames, listStatements, readCallee } from './nodes.js';
import { withAssertions } from './spec-style.js';

/** The class or module that the symbol is, or is in. */
export const nameSubjectConstant = ({ symbol }: Subject): string | undefined =>
  (symbol.kind === 'class' ? symbol.name : symbol.parent)?.replace(/~\d+/g, '').replaceAll('.', '::');

/** The method that a test calls. */
export const nameSubjectMethod = ({ symbol }: Subject): string =>
  symbol.kind === 'class' || symbol.role === 'constructor' ? 'new' : symbol.ownName;

export function listRepairs(form: TestForm, subject: Subject): Repair[] {
  const { dialect } = subject.placement;
  const constant = nameSubjectConstant(subject);
  const short = constant?.replace(/.*::/, '');
  const replace = (passes: (node: Syntax) => boolean, text: string | undefined): Repair => ({
    apply: (test) => mapCode(test, (piece) => (text ? replaceNodes(form, piece, passes, text) : piece)),
  });
  const isWord = (word: string) => (node: Syntax) => node.type === 'identifier' && node.text === word;
  const isBare = (verb: string) => (node: Syntax) =>
    node.field === 'method' && readCallee(node.parent) === verb;
  const isShort = (node: Syntax) =>
    isWord('described_class')(node) || (isConstant(node) && node.text === short);
  return [
    removeCopies((code) => /^(?:class|module) (?:\w+::)*(\w+)/.exec(code)?.[1] === (short ?? '')),
    replace(isWord('is_expected'), 'expect(subject)'),
    replace(isBare('should'), 'expect(subject).to'),
    replace(isBare('should_not'), 'expect(subject).not_to'),
    { apply: (test) => withHooksInside(form, withImplicitSubject(test), nameSubjectMethod(subject)) },
    replace(isShort, constant),
    { apply: (test) => withWholeConstants(form, test, dialect) },
    { apply: (test) => withAssertions(form, test, dialect) },
    { says: 'gave it the form of the project’s tests', apply: (test) => inForm(form, test, dialect) },
    {
      apply(test) {
        const sound = test.imports.filter((one) => !isGuess(one, subject));
        return { ...test, imports: distinctImports([...form.reach(subject).imports, ...sound]) };
      },
    },
  ];
}

/** Not the last part of a longer one. */
const isConstant = ({ type, field }: Syntax): boolean => type === 'constant' && field !== 'name';

/** A reply may stand inside the source's module, and the test that is taken from it does not. */
function withWholeConstants(form: TestForm, test: TestCode, { offered = [] }: Dialect): TestCode {
  return mapCode(test, (piece) => {
    const code = new ParsedCode(form, piece);
    const qualify = (name: string) => offered.find(({ local }) => local === name)?.module || name;
    return code.with(
      code.nodes(isConstant).map(({ start, end, text }) => ({ start, end, text: qualify(text) })),
    );
  });
}

function withImplicitSubject(test: TestCode): TestCode {
  const isImplicit =
    /(?<![.\w:@])subject\b(?!:)/.test(test.code) &&
    !/\bsubject =/.test(test.code) &&
    !test.support.some((code) => /^(subject\b|let!?\(:subject\)|def subject)/.test(code));
  return isImplicit ? { ...test, support: [...test.support, 'subject { described_class.new }'] } : test;
}

/** Only RSpec has `it` outside minitest's specs, and only Rails has `test`. */
function inForm(form: TestForm, test: TestCode, dialect: Dialect): TestCode {
  const code = new ParsedCode(form, test.code);
  const node = code.test?.node;
  if (!node) return test;
  const verb = readCallee(node);
  const isSpec = /^[xf]?(it|specify|example)$/.test(verb);
  const isMethod = verb === '' || (verb === 'test' && dialect.testCase);
  if (dialect.framework === 'rspec' ? isSpec : isMethod) return test;
  const name = form.writeName(test.name.replace(/^test_/, '').match(/[\p{L}\p{N}]+/gu) ?? [], dialect);
  const [head] = form.writeTest(name, [''], dialect).split('\n');
  const body = new ParsedCode(form, bodyText(node, code.root.text)).indented(form.indent);
  return { ...test, name, code: `${head}\n${body}\nend` };
}

/** Ghost knows how to load the helper, the framework and the code under test. */
function isGuess(one: Import, { symbol }: Subject): boolean {
  const name = posix.basename(one.module, '.rb');
  return (
    (one.name === 'relative' && !/(^|\/)support\//.test(one.module)) ||
    name === posix.basename(symbol.file, '.rb') ||
    /^(\w+_)?helper$/.test(name) ||
    /^(rspec(\/autorun)?|minitest(\/(autorun|pride|test|unit))?|test\/unit)$/.test(one.module) ||
    isPlaceholder(one.module)
  );
}

interface Hook {
  code: string;
  /** Its statements, or for a `let` one expression. */
  body: string;
  /** Of a `let` or a `subject`. */
  names: string[];
  runsFirst: boolean;
}

/**
 * Writes `let`, `subject` and `before` out inside a test, so that it needs nothing from its group.
 * A `let` is lazy and an inner one replaces an outer one, so each goes where it is first used.
 * `tested` is the name of the method under test.
 */
function withHooksInside(form: TestForm, given: TestCode, tested: string): TestCode {
  const hooks: Hook[] = [];
  for (const code of given.support) {
    const hook = readHook(form, code, hooks);
    if (hook) hooks.push(hook);
  }
  const others = given.support.filter((code) => !hooks.some((hook) => hook.code === code));
  const writer = new HookWriter(form, hooks, tested);
  // A helper method cannot see a test's variables.
  if (hooks.length === 0 || others.some((code) => writer.findUsed(code).length > 0)) return given;

  const code = new ParsedCode(form, writer.nameSubject(given.code));
  const prologue = writer.writePrologue();
  const splices = splitSteps(code.test?.node).flatMap((step) => writer.writeStep(code, step));
  const test = { ...given, code: code.with(splices), support: others };
  return prologue.length > 0 ? withPrologue(form, test, prologue.join('\n')) : test;
}

/** Writes each hook once, after the hooks that it uses. */
class HookWriter {
  private readonly written = new Set<Hook>();

  constructor(
    private readonly form: TestForm,
    private readonly hooks: Hook[],
    private readonly tested: string,
  ) {}

  writePrologue(): string[] {
    const first = this.hooks.filter(({ runsFirst }) => runsFirst);
    return this.write(first.map((hook) => this.find(hook.names[0] ?? '') ?? hook));
  }

  writeStep(code: ParsedCode, step: Syntax[]): Splice[] {
    const names = step.flatMap(listNames);
    const before: string[] = [];
    const inside = names.flatMap((name) => this.writeInsideBlock(code, step, name, before) ?? []);
    before.push(...this.write(names.flatMap((name) => this.find(name) ?? [])));
    const start = step[0]?.start ?? 0;
    const text = before.map((line) => `${line}\n`).join('');
    return [insertion(start, text.replaceAll('\n', `\n${readIndent(code.root.text, start)}`)), ...inside];
  }

  /** In `expect { subject }.to raise_error`, the value must be computed inside the block. The rest goes `before`. */
  private writeInsideBlock(
    code: ParsedCode,
    step: Syntax[],
    name: string,
    before: string[],
  ): Splice | undefined {
    const hook = this.find(name);
    const mentions = code.nodes(({ type, text }) => type === 'identifier' && text === name);
    const inStep = mentions.filter(({ start }) => step.some((one) => one.start <= start && start < one.end));
    const [first] = inStep;
    const block = first && findWatchedBlock(first);
    if (!hook || this.written.has(hook) || !block || inStep.some(({ start }) => start >= block.end))
      return undefined;
    if (first.parent !== block && !this.callsTested(hook)) return undefined;

    const needs = this.findUsed(hook.body);
    const inner = needs.filter((one) => one !== hook && this.callsTested(one));
    this.written.add(hook);
    before.push(...this.write(needs.filter((one) => !inner.includes(one))));
    // What a block assigns first is its own.
    if (mentions.length > inStep.length) before.push(`${name} = nil`);
    const own = (mentions.length > 1 ? `${name} = ` : '') + this.nameSubject(hook.body);
    const text = [...this.write(inner), own]
      .join('; ')
      .replaceAll('\n', `\n${readIndent(code.root.text, first.start)}`);
    return { start: first.start, end: first.end, text: first.parent === block ? text : `(${text})` };
  }

  private write(hooks: Hook[]): string[] {
    const lines: string[] = [];
    for (const hook of hooks) {
      if (this.written.has(hook)) continue;
      this.written.add(hook);
      lines.push(...this.write(this.findUsed(hook.body)));
      const [name] = hook.names;
      if (name) lines.push(`${name} = ${this.nameSubject(hook.body || 'nil')}`);
      else if (hook.body) lines.push(this.nameSubject(hook.body));
    }
    return lines;
  }

  private callsTested(hook: Hook | undefined, seen = this.written): boolean {
    if (!hook || seen.has(hook)) return false;
    const names = listNames(new ParsedCode(this.form, hook.body).root);
    return names.some(
      (name) => name === this.tested || this.callsTested(this.find(name), new Set([...seen, hook])),
    );
  }

  findUsed(code: string): Hook[] {
    return listNames(new ParsedCode(this.form, code).root).flatMap((name) => this.find(name) ?? []);
  }

  private find(name: string): Hook | undefined {
    return this.hooks.findLast(({ names }) => names.includes(name));
  }

  nameSubject(code: string): string {
    return new ParsedCode(this.form, code).renamed('subject', this.find('subject')?.names[0] ?? 'subject');
  }
}

function readHook(form: TestForm, code: string, outer: Hook[]): Hook | undefined {
  const { root } = new ParsedCode(form, code);
  const [node] = root.named;
  if (!node) return undefined;
  const names = helperNames(node) ?? [];
  const runsFirst = /^(before|setup|let!|subject!)$/.test(readCallee(node) || (node.get('name')?.text ?? ''));
  const text = bodyText(node, root.text);
  if (names.length === 0 && !runsFirst) return undefined;
  if (names.length === 0) return { code, body: text.replace(/^super(\(\))?$\n?/m, ''), names, runsFirst };
  const replaced = outer.findLast((hook) => hook.names.includes(names[0] ?? ''));
  const value = text.replace(/\bsuper\(\)/g, (call) => (replaced ? `(${replaced.body})` : call));
  const body = splitSteps(node).length > 1 ? `begin\n${indent(value, form.indent, [])}\nend` : value;
  return { code, body, names, runsFirst };
}

/** Each statement, with what follows it and lets nothing come between. */
function splitSteps(node: Syntax | undefined): Syntax[][] {
  const steps: Syntax[][] = [];
  for (const statement of node ? listStatements(node) : [])
    if (/^(heredoc_body|rescue|else|ensure)$/.test(statement.type)) steps.at(-1)?.push(statement);
    else steps.push([statement]);
  return steps;
}

const listNames = (node: Syntax): string[] => [...collectUsedNames(node)];

/** The body of the block around a node that `expect` or an assertion runs. */
function findWatchedBlock(node: Syntax): Syntax | undefined {
  const body = node.inside('block_body', 'body_statement');
  if (!body || /^(expect|assert_\w+)$/.test(readCallee(body.parent?.parent))) return body;
  return findWatchedBlock(body);
}
