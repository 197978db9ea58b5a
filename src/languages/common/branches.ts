import type { CodeSymbol } from '../../contracts/code-model.js';
import type { CoverageOnly, Instrumented } from '../../contracts/probes.js';
import type { Syntax } from '../syntax.js';
import { instrumentWith, type Splicer } from './probes/splicer.js';
import type { Shape } from './shape.js';
import { readTree } from './tree.js';

const choices =
  /^(if|unless|elsif|conditional|(if|unless)_modifier|(if|guard)_statement|(if|conditional|ternary)_expression|else_if_clause)$/;
const blocks =
  /^(while|until|for|when|rescue|for_range_loop|(for|foreach|enhanced_for|while|do|loop)_(statement|expression)|catch_(clause|block)|(expression|type|communication|default)_case|(case|default)_statement|case_clause|switch_(section|rule|entry|block_statement_group)|when_entry|match_arm)$/;

/** What is done at each place that the walk finds. The other way of a choice has the next id. */
export interface Marker {
  leavesAlone(node: Syntax): boolean;
  entry(node: Syntax, id: number): void;
  choice(node: Syntax, condition: Syntax, id: number, symbol: string): void;
  block(node: Syntax, id: number): void;
  /** Every node inside a symbol, after the above. */
  code(node: Syntax, symbol: string): void;
}

/** Numbers the branches of these symbols, and changes no code. */
export function listBranches(
  shape: Shape,
  text: string,
  symbols: CodeSymbol[],
  coverage: CoverageOnly = { firstBranch: 0 },
): Instrumented {
  const { root } = readTree(shape, text);
  return instrumentWith(text, (splicer) => walkBranches(shape, root, symbols, splicer), coverage);
}

export function walkBranches(
  shape: Shape,
  root: Syntax,
  symbols: CodeSymbol[],
  splicer: Splicer,
  marker?: Marker,
): void {
  const functions = new Map(symbols.flatMap((one) => (one.kind === 'class' ? [] : [[one.span.end, one]])));
  const visit = (node: Syntax, around: string | undefined): void => {
    if (marker?.leavesAlone(node)) return;
    const entered = !around && shape.functions.test(node.type) ? functions.get(node.end) : undefined;
    const symbol = around ?? entered?.name;
    const condition = choices.test(node.type) ? node.get('condition') : undefined;
    if (entered) {
      const id = splicer.branch(entered.name, 'entry', headOf(node));
      marker?.entry(node, id);
    } else if (symbol && condition) {
      const id = splicer.bothWays(symbol, condition);
      marker?.choice(node, condition, id, symbol);
    } else if (symbol && blocks.test(node.type)) {
      const id = splicer.branch(symbol, 'block', headOf(node));
      marker?.block(node, id);
    }
    if (around) marker?.code(node, around);
    for (const child of node.named) visit(child, symbol);
  };
  visit(root, undefined);
}

function headOf({ start, text }: Syntax): { start: number; end: number } {
  return { start, end: start + (text.slice(0, 200).split(/ ?[{\n]/)[0]?.length ?? 0) };
}
