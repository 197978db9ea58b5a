// One test, or one piece of support, parsed by itself in the language of a `TestForm`.

import type { TextRange } from '../../../../contracts/code-model.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { shortHash } from '../../../../project/hash.js';
import type { Syntax } from '../../../syntax.js';
import { isName, isText, listTokens, readTree } from '../../tree.js';
import { indent } from '../lines.js';
import { changeCode } from '../names.js';
import { applySplices, insertion, type Splice } from '../splice.js';
import type { TestForm, TestHead } from './form.js';

export class ParsedCode {
  readonly root: Syntax;
  readonly parses: boolean;
  readonly comments: TextRange[];
  private readonly range: TextRange;

  constructor(
    private readonly form: TestForm,
    code: string,
  ) {
    const [before, after] = form.enclosure ?? ['', '\n'];
    const tree = readTree(form.shape, before + code + after);
    this.root = tree.root;
    this.comments = tree.comments;
    this.parses = tree.errorAt === undefined;
    this.range = { start: before.length, end: before.length + code.length };
  }

  get test(): (TestHead & { node: Syntax }) | undefined {
    const node = this.nodes((one) => this.form.readTest(one) !== undefined)[0];
    const head = node && this.form.readTest(node);
    return node && head && { ...head, node };
  }

  /** The outermost nodes that pass. */
  nodes(passes: (node: Syntax) => boolean, around = this.root): Syntax[] {
    const { start, end } = this.range;
    return around.children.flatMap((node) =>
      start <= node.start && node.end <= end && passes(node) ? node : this.nodes(passes, node),
    );
  }

  with(splices: Splice[]): string {
    return applySplices(this.root.text, splices, this.range);
  }

  /** Without comments, and with every string empty. */
  masked(): string {
    const strings = this.nodes(isText).map(({ start, end }) => ({ start, end, text: '""' }));
    return this.with([...strings, ...this.comments.map((comment) => ({ ...comment, text: '' }))]);
  }

  /** Formatters add and drop trailing commas, and choose the quotes. */
  fingerprint(): string {
    const tokens = listTokens(this.root).map((token) =>
      isText(token) ? token.text.replace(/^'([^\\#$"]*)'$/, '"$1"') : token.text,
    );
    const kept = tokens.filter((text, at) => text !== ',' || !/^[)\]}]$/.test(tokens[at + 1] ?? ''));
    const comments = this.comments.map(({ start, end }) => this.root.text.slice(start, end).trim());
    return shortHash(...kept, ...comments);
  }

  indented(margin: string): string {
    const { start } = this.range;
    const strings = this.nodes(isText).map((one) => ({ start: one.start - start, end: one.end - start }));
    return indent(this.with([]), margin, strings);
  }

  renamed(from: string, to: string): string {
    const names = this.nodes((node) => isName(node) && !node.named[0] && node.text === from);
    return this.with(names.map(({ start, end }) => ({ start, end, text: to })));
  }
}

/** The names that a node mentions, but for fields. */
export function collectUsedNames(node: Syntax, into = new Set<string>()): Set<string> {
  if (isName(node) && !node.named[0] && node.type !== 'field_identifier') into.add(node.text);
  // A key with no value stands for the variable of its name.
  if (node.type === 'pair' && !node.get('value')) into.add(node.get('key')?.text ?? '');
  for (const child of node.named) collectUsedNames(child, into);
  return into;
}

export function withSuffix(form: TestForm, test: TestCode, suffix: string): TestCode {
  const code = new ParsedCode(form, test.code);
  const head = code.test;
  if (!head) return test;
  const plain = `${head.name}_${suffix}`;
  const { name, written } = form.addSuffix?.(head, suffix) ?? { name: plain, written: plain };
  const { start, end } = head.nameNode;
  return { ...test, name, code: code.with([{ start, end, text: written }]) };
}

export function withPrologue(form: TestForm, test: TestCode, statements: string): TestCode {
  const code = new ParsedCode(form, test.code);
  const opens = code.test?.opens;
  if (opens === undefined) return test;
  const first = `\n${indent(statements, form.indent, [])}`;
  const [, space = '', rest] = /^([ \t]*)(.*)/.exec(code.root.text.slice(opens)) ?? [];
  if (!rest) return { ...test, code: code.with([insertion(opens, first)]) };
  // The body stands on one line, and is spread over several.
  const spread = code.with([{ start: opens, end: opens + space.length, text: `${first}\n${form.indent}` }]);
  return { ...test, code: spread.replace(/(?<=\S) \}$/, '\n}') };
}

export function renameThroughout(form: TestForm, test: TestCode, from: string, to: string): TestCode {
  return changeCode(test, (code) => new ParsedCode(form, code).renamed(from, to));
}

/** Puts `text` in the place of the outermost nodes that pass. */
export function replaceNodes(
  form: TestForm,
  piece: string,
  passes: (node: Syntax) => boolean,
  text: string,
): string {
  const code = new ParsedCode(form, piece);
  return code.with(code.nodes(passes).map(({ start, end }) => ({ start, end, text })));
}

/** The test and its support, without comments and with every string empty. */
export function maskTest(form: TestForm, { code, support }: TestCode): string {
  return [code, ...support].map((piece) => new ParsedCode(form, piece).masked()).join('\n');
}
