// The assertions and the given values of a test in a language with a `TestForm`, read from its tokens.

import type { Assertion, TestCode } from '../../../../contracts/test-syntax.js';
import { shortHash } from '../../../../project/hash.js';
import type { Syntax } from '../../../syntax.js';
import { isName, isText, listTokens } from '../../tree.js';
import { ParsedCode } from '../form/code.js';
import type { FormCheck, TestForm } from '../form/form.js';
import { makeCheck } from '../form/form.js';

/** Node types, of all the grammars, that give a variable a value. */
const bindings =
  /^(short_var_declaration|(var|const)_spec|range_clause|variable_declarator|(let|property)_declaration|(operator_|augmented_)?assignment(_expression|_statement)?|enhanced_for_statement|for_expression)$/;
/** Node types whose parts may not run. */
const conditional =
  /^(if|unless|case|(if|unless)_modifier|(if|\w*switch)_statement|(if|when|match|switch|ternary|conditional)_expression|rescue(_modifier)?|catch_(clause|block))$/;
const blocks = /^(block(_body)?|statement_list|statements|body_statement|compound_statement|lambda_literal)$/;
const longestText = 2000;

export function assertions(form: TestForm, test: TestCode): Assertion[] {
  const node = new ParsedCode(form, test.code).test?.node;
  const reader = new AssertionReader(form);
  for (const code of test.support) reader.readSupport(new ParsedCode(form, code));
  if (node) reader.visit(node, true);
  return reader.found;
}

/** Follows a test from top to bottom, with what each variable holds and all that was done to it. */
class AssertionReader {
  readonly found: Assertion[] = [];
  private readonly variables = new Map<string, string>();

  /** The functions of the support that check something, each with all that it checks. */
  private readonly checkers = new Map<string, string>();

  constructor(private readonly form: TestForm) {}

  readSupport(code: ParsedCode): void {
    const isFunction = ({ type }: Syntax) => this.form.shape.functions.test(type);
    for (const node of code.nodes((one) => isFunction(one) || bindings.test(one.type))) {
      const reader = isFunction(node) ? new AssertionReader(this.form) : this;
      reader.visit(node, true);
      const checks = reader.found.filter(({ effective }) => effective);
      if (reader === this || checks.length === 0) continue;
      this.checkers.set(node.get('name')?.text ?? '', shortHash(JSON.stringify(checks)));
    }
  }

  visit(node: Syntax, isSure: boolean): void {
    const check = this.form.readCheck(node) ?? this.checkByHelper(node);
    const initializer = check && node.get('initializer');
    if (initializer) this.visit(initializer, isSure);
    if (check) this.found.push(this.describe(check, isSure));
    if (check && !this.form.readTest(node)) return;
    const isBinding = bindings.test(node.type);
    const isLoop = /^(enhanced_)?for/.test(node.type);
    if (isBinding && isLoop) this.bind(node);
    const before = this.found.length;
    const swallows = node.named.some(({ type }) => /^(catch_|rescue)/.test(type));
    for (const child of node.named) this.visit(child, isSure && !swallows && !conditional.test(node.type));
    if (isBinding && !isLoop) this.bind(node);
    else if (this.found.length === before && isAction(node)) this.act(listTokens(node));
  }

  /** Its arguments hold both the input and what is expected. */
  private checkByHelper(node: Syntax): FormCheck | undefined {
    if (this.checkers.size === 0 || !isAction(node)) return undefined;
    const tokens = listTokens(node);
    const name = tokens.find((token) => isName(token) && !/^(\$?this|self)$/.test(token.text))?.text ?? '';
    const checks = this.checkers.get(name);
    return checks ? makeCheck(tokens, `passes ${name} (${checks.slice(0, 6)})`) : undefined;
  }

  private bind(node: Syntax): void {
    const sign = node.children.findIndex(({ type }) => /=$/.test(type));
    const target = node.get('left') ?? node.get('pattern') ?? node.get('name') ?? node.children[sign - 1];
    const value = node.get('right') ?? node.get('value') ?? (sign < 0 ? undefined : node.children[sign + 1]);
    if (!target || !value) return;
    const tokens = listTokens(target);
    const isPlain =
      /^(:?=)?$/.test(node.children[sign]?.type ?? '') &&
      !tokens.some(({ text }) => /^(\.|->|\[)$/.test(text));
    if (!isPlain) return void this.act(listTokens(node));
    const typed = tokens.findIndex(({ text }) => text === ':');
    const names = tokens.slice(0, typed < 0 ? undefined : typed).filter(isName);
    const held = this.spell(listTokens(value));
    for (const [at, { text }] of names.entries())
      this.variables.set(text, names.length > 1 ? `${held}#${at}` : held);
  }

  /** A statement such as `cart.add(1)` becomes part of what `cart` holds. */
  private act(tokens: Syntax[]): void {
    const name = tokens.find((token) => isName(token) && this.variables.has(token.text))?.text;
    if (name && !this.form.mocking?.test(tokens.map(({ text }) => text).join('')))
      this.variables.set(name, `(${this.spell(tokens).replace(/;$/, '')})`);
  }

  private describe({ actual, matcher, expected }: FormCheck, isSure: boolean): Assertion {
    let left = this.spell(actual);
    let right = this.spell(expected);
    // Frameworks differ in which side comes first, and so do the people who use them.
    if (matcher === 'equals' && isConstant(left) && !isConstant(right)) [left, right] = [right, left];
    const effective = isSure && !isConstant(left) && left !== right;
    return { actual: left, matcher, expected: right, effective };
  }

  /** The tokens as text, with each variable replaced by what it holds. */
  private spell(tokens: Syntax[]): string {
    const words = tokens.map((token, at) => {
      const isMember = /^(\.|->|::)$/.test(tokens[at - 1]?.text ?? '') || tokens[at + 1]?.text === ':';
      return (isName(token) && !isMember && this.variables.get(token.text)) || token.text;
    });
    const text = words.reduce(
      (done, word) => done + (/\w$/.test(done.slice(-1)) && /^\w/.test(word) ? ' ' : '') + word,
      '',
    );
    return text.length > longestText ? `long(${shortHash(text)})` : text;
  }
}

/** A statement that neither declares nor holds others. */
function isAction(node: Syntax): boolean {
  const inner = node.type === 'expression_statement' ? node.named[0] : node;
  return (
    blocks.test(node.parent?.type ?? '') && /call|invocation|^(inc|dec|update|binary)/.test(inner?.type ?? '')
  );
}

/** Strings, numbers, and words such as `true` and `nil`. */
const literals = /"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|\b(true|false|nil|null|None)\b|\b\d\w*/g;

function isConstant(code: string): boolean {
  return !/[\p{L}_]/u.test(code.replace(literals, ''));
}

const number = /^\d[\w.]*$/;
const comparison = /^([=!]==?|[<>]=)$/;
const statement = /(_statement|_declaration)$/;

/** The `total` of `let total = ` or `total := `. */
const assigned = /^(?:(?:var|val|let|mut|\w+) )*?\$?(\w+) :?= /;

export function givens(form: TestForm, { code, support }: TestCode): string[] {
  return [code, ...support].flatMap((text) => {
    const piece = new ParsedCode(form, text);
    const name = piece.test?.nameNode;
    const isInName = ({ start }: Syntax) => name !== undefined && name.start <= start && start < name.end;
    const nodes = piece.nodes(isGiven).filter((node) => !isInName(node) && !isMessage(node));
    return nodes.filter((node) => !isIdle(form, node, text)).map(normalise);
  });
}

function isGiven(node: Syntax): boolean {
  if (isText(node)) return true;
  return !node.children[0] && [number, /^(true|false)$/, comparison].some((kind) => kind.test(node.text));
}

function normalise({ text }: Syntax): string {
  if (number.test(text)) return String(Number.parseFloat(text.replaceAll('_', '')));
  return text.replace(/^['"`]|['"`]$/g, '');
}

/** A string with a placeholder, such as `%d` or `{}`. */
const isMessage = (node: Syntax): boolean => isText(node) && /%[-+#.\d]*[a-z]|\{[\w:?#]*\}/.test(node.text);

/** It only prepares a mock, or goes into a variable that nothing reads. */
function isIdle(form: TestForm, node: Syntax, code: string): boolean {
  let around = node;
  while (around.parent && !statement.test(around.type) && !/body|^block$/.test(around.parent.type))
    around = around.parent;
  const variable = assigned.exec(around.text.slice(0, 80))?.[1];
  const isUnread =
    variable !== undefined && code.split(/\W+/).filter((word) => word === variable).length === 1;
  return isUnread || (!form.readCheck(around) && Boolean(form.mocking?.test(around.text)));
}
