// Finds the branches of a language that has a `LanguageShape`. With a `ProbeForm`, it also writes probes and mutants there.

import type { CodeSymbol, TextRange } from '../../../contracts/code-model.js';
import type { Conditions, CoverageOnly, Instrumented, Probes } from '../../../contracts/probes.js';
import { shortHash } from '../../../project/hash.js';
import type { Syntax } from '../../syntax.js';
import { joinTokens } from '../declarations.js';
import { findBody } from '../outline.js';
import type { LanguageShape } from '../shape.js';
import { isText, listTokens, readTree } from '../tree.js';
import { arithmetic, boundaries, isNeutral, negations } from './operators.js';
import type { Wrapper } from './prober.js';
import { instrumentText, Prober, type Splicer } from './prober.js';

/** How probes are written in one file. `tag` sets its names apart from those of other files. */
export interface Spelling {
  /** A statement, with its terminator, that records a branch. Under a mutant it also counts a step, and throws after too many. */
  hit(id: number): string;
  /** Around a condition: records `id` if it holds, else the next id. Without it, a conditional expression records nothing. */
  either?(id: number): Wrapper;
  /** Around an expression: gives `mutated` while this mutant is on. Nothing if the language cannot say that here, which is first asked with the id -1. */
  choose(id: number, mutated: string, gives: 'truth' | 'value', node: Syntax): Wrapper | undefined;
  /** Adds the code behind the calls above, and moves no line. */
  install(splicer: Splicer, root: Syntax): void;
}

/** What the shared instrumenter needs to know of a language. */
export interface ProbeForm {
  shape: LanguageShape;
  spelling(tag: string): Spelling;
  /** Every condition gets `either`. Otherwise the arms of an `if` get hits, which keeps what a compiler infers from it. */
  wrapsConditions?: boolean;
  /** Where the grammar has no `consequence` and `alternative`. */
  findArms?(choice: Syntax): [taken: Syntax | undefined, other: Syntax | undefined];
  /** For the arm of an `if` that has just been given an `else`, which may change the type of the whole. */
  afterElseAdded?(splicer: Splicer, taken: Syntax): void;
  /** Makes `statement` the first of this function, loop or case. False leaves it to the rule for braces. */
  putFirst?(splicer: Splicer, node: Syntax, statement: string): boolean;
  /** Code that must stay constant, such as an annotation. */
  leavesAlone?(node: Syntax): boolean;
  /** An expression that is to have no mutant. */
  spares?(node: Syntax): boolean;
  enter(conditions: Conditions): string;
}

/** Another expression of the same type, as far as that can be told without types. */
interface Mutation {
  changed: Syntax;
  replacement: string;
  /** The whole expression, on one line. */
  mutated: string;
  gives: 'truth' | 'value';
}

/** Types of nodes, in all the grammars: `if_statement`, `ternary_expression`, Ruby's `unless`. */
const choices =
  /^(if|unless|elsif|conditional|(if|unless)_modifier|(if|guard)_statement|(if|conditional|ternary)_expression|else_if_clause)$/;
/** Loops, cases and handlers: `for_statement`, `match_arm`, `catch_clause`. */
const blocks =
  /^(while|until|for|when|rescue|for_range_loop|(for|foreach|enhanced_for|while|do|loop)_(statement|expression)|catch_(clause|block)|(expression|type|communication|default)_case|(case|default)_statement|case_clause|switch_(section|rule|entry|block_statement_group)|when_entry|match_arm)$/;

export function createProbes(form: ProbeForm): Probes {
  return {
    enter: form.enter,
    instrument(path, text, symbols, coverage, spared = []) {
      const { root } = readTree(form.shape, text);
      const spelling = form.spelling(shortHash(path).slice(0, 8));
      const walk = (splicer: Splicer) => {
        walkBranches(form.shape, root, symbols, splicer, new ProbeWriter(form, spelling, splicer, spared));
        spelling.install(splicer, root);
      };
      return instrumentText(text, walk, coverage);
    },
  };
}

/** Numbers the branches of these symbols, and changes no code. */
export function listBranches(
  shape: LanguageShape,
  text: string,
  symbols: CodeSymbol[],
  coverage: CoverageOnly = { firstBranch: 0 },
): Instrumented {
  const { root } = readTree(shape, text);
  return instrumentText(text, (splicer) => walkBranches(shape, root, symbols, splicer), coverage);
}

function walkBranches(
  shape: LanguageShape,
  root: Syntax,
  symbols: CodeSymbol[],
  splicer: Splicer,
  writer?: ProbeWriter,
): void {
  const functionsByEnd = new Map(
    symbols.filter(({ kind }) => kind !== 'class').map((one) => [one.span.end, one]),
  );

  const search = (node: Syntax): void => {
    if (writer?.form.leavesAlone?.(node)) return;
    const symbol = shape.functions.test(node.type) && functionsByEnd.get(node.end);
    if (!symbol) {
      node.named.forEach(search);
      return;
    }
    const prober = new Prober(splicer, symbol.name);
    const id = prober.addBranch('entry', findHead(node));
    writer?.probeBlock(node, id);
    for (const child of node.named) visit(child, prober);
  };

  const visit = (node: Syntax, prober: Prober): void => {
    if (writer?.form.leavesAlone?.(node)) return;
    const condition = choices.test(node.type) && node.get('condition');
    if (condition) {
      const id = prober.addBothWays(condition);
      writer?.probeChoice(node, condition, id, prober);
    } else if (blocks.test(node.type)) {
      const id = prober.addBranch('block', findHead(node));
      writer?.probeBlock(node, id);
    }
    writer?.mutate(node, listMutations(node), prober);
    for (const child of node.named) visit(child, prober);
  };

  search(root);
}

/** Up to the first brace or line break. */
function findHead({ start, text }: Syntax): TextRange {
  return { start, end: start + (text.slice(0, 200).split(/ ?[{\n]/)[0]?.length ?? 0) };
}

class ProbeWriter {
  constructor(
    readonly form: ProbeForm,
    private readonly spelling: Spelling,
    private readonly splicer: Splicer,
    private readonly sparedLines: number[],
  ) {}

  probeBlock(node: Syntax, id: number): void {
    const statement = this.spelling.hit(id);
    if (this.form.putFirst?.(this.splicer, node, statement)) return;
    const colon = /case|default/.test(node.type) && node.children.find(({ type }) => type === ':');
    const body = findBody(node);
    if (colon) this.splicer.insert(colon.end, ` ${statement}`);
    else if (body) putInBraces(this.splicer, body, statement);
  }

  /** The other way has the next id. */
  probeChoice(node: Syntax, written: Syntax, id: number, prober: Prober): void {
    const { form, spelling, splicer } = this;
    const condition = (written.type === 'parenthesized_expression' && written.named[0]) || written;
    if (form.wrapsConditions || !node.type.startsWith('if_')) {
      if (spelling.either && !this.isSpared(condition)) splicer.wrap(condition, ...spelling.either(id));
    } else {
      const [taken, other] = form.findArms?.(node) ?? [node.get('consequence'), node.get('alternative')];
      if (other) putInBraces(splicer, other, spelling.hit(id + 1));
      else splicer.wrap(node, '', ` else { ${spelling.hit(id + 1)} }`);
      if (taken) putInBraces(splicer, taken, spelling.hit(id));
      if (taken && !other) form.afterElseAdded?.(splicer, taken);
    }
    this.mutate(condition, negateCondition(condition), prober);
  }

  mutate(node: Syntax, mutations: Mutation[], prober: Prober): void {
    if (mutations.length === 0 || this.isSpared(node) || this.form.spares?.(node)) return;
    for (const { changed, replacement, mutated, gives } of mutations) {
      if (!this.spelling.choose(-1, mutated, gives, node)) continue;
      const id = prober.offerMutant(node, replacement, changed);
      const wrapper = id !== undefined && this.spelling.choose(id, mutated, gives, node);
      if (wrapper) this.splicer.wrap(node, ...wrapper);
    }
  }

  private isSpared({ start, end }: TextRange): boolean {
    const { lines } = this.splicer;
    return this.sparedLines.some((line) => lines.at(start) <= line && line <= lines.at(end));
  }
}

/** A lone statement or expression gets braces of its own. */
export function putInBraces(splicer: Splicer, body: Syntax, statement: string): void {
  const [first] = body.children;
  if (first?.type === '{') splicer.insert(first.end, ` ${statement}`);
  else splicer.wrap(body, `{ ${statement} `, ' }');
}

const maxCopiedLength = 300;
/** Opens a block, declares or assigns a variable, or needs its line break: `{`, `let`, `instanceof`, `<<~TEXT`. */
const uncopyableToken = /^(\{|do|let|instanceof|is|!is|=)$|\n|^<<[~-]?\w/;
const opposites: Record<string, string> = {
  ...negations,
  '===': '!==',
  '!==': '===',
  '&&': '||',
  '||': '&&',
  and: 'or',
  or: 'and',
};
/** No mutant divides, since some languages compute it even while it is off. */
const otherSums: Record<string, string> = { ...arithmetic, '*': '+' };

/** Each is a changed copy of an expression, so that it compiles beside the original. */
function listMutations(node: Syntax): Mutation[] {
  const isLiteral = node.end - node.start <= 5 && /^(true|false)$/.test(node.text) && !node.named[0];
  const isInText = node.parent !== undefined && isText(node.parent);
  if (isLiteral && !isInText && isReturned(node))
    return [change(node, node, String(node.text !== 'true'), 'truth')];
  const [left, operator, right] = splitBinary(node);
  if (!left || !operator || !right || !isPlain(node)) return [];
  const { text } = operator;
  const sum = otherSums[text];
  // `+` also joins text, and a message is not worth a test.
  if (sum && (listTokens(node).some(isText) || isNeutral(text, right.text))) return [];
  const gives = sum ? 'value' : 'truth';
  const others = [sum, opposites[text], boundaries[text]].filter((other) => other !== undefined);
  const numbers = others.length > 0 && !boundaries[text] ? [left, right] : [];
  return [
    ...others.map((other) => change(node, operator, other, gives)),
    ...numbers
      .filter((operand) => /^(0|[1-9]\d{0,8})$/.test(operand.text))
      .map((operand) => change(node, operand, String(Number(operand.text) + 1), gives)),
  ];
}

/** For a condition with no operator to turn round. */
function negateCondition(condition: Syntax): Mutation[] {
  if (opposites[splitBinary(condition)[1]?.text ?? ''] || !isPlain(condition)) return [];
  return [change(condition, condition, `!(${joinTokens(listTokens(condition))})`, 'truth')];
}

function splitBinary(node: Syntax): Syntax[] {
  return /^binary(_expression)?$/.test(node.type) && node.children.length === 3 ? node.children : [];
}

function isReturned({ parent }: Syntax): boolean {
  return /^return/.test(parent?.type ?? '') || /^return/.test(parent?.parent?.type ?? '');
}

/** It can be written twice, and on one line. */
function isPlain(node: Syntax): boolean {
  return (
    node.end - node.start <= maxCopiedLength &&
    !listTokens(node).some(({ text }) => uncopyableToken.test(text))
  );
}

function change(node: Syntax, changed: Syntax, replacement: string, gives: Mutation['gives']): Mutation {
  const tokens = listTokens(node);
  const before = joinTokens(tokens.filter(({ end }) => end <= changed.start));
  const after = joinTokens(tokens.filter(({ start }) => start >= changed.end));
  return { changed, replacement, mutated: `${before} ${replacement} ${after}`.trim(), gives };
}
