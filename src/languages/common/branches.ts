import type { CodeSymbol } from '../../graph/model.js';
import type { CoverageOnly, Instrumented } from '../contract/probes.js';
import { instrumentWith } from '../instrumenting/splicer.js';
import type { Syntax } from '../syntax.js';
import type { Shape } from './shape.js';
import { readTree } from './tree.js';

const choices =
  /^(if|unless|elsif|conditional|(if|unless)_modifier|(if|guard)_statement|(if|conditional|ternary)_expression|else_if_clause)$/;
const blocks =
  /^(while|until|for|when|rescue|for_range_loop|(for|foreach|enhanced_for|while|do|loop)_(statement|expression)|catch_(clause|block)|(expression|type|communication|default)_case|(case|default)_statement|case_clause|switch_(section|rule|entry|block_statement_group)|when_entry|match_arm)$/;

/** Numbers the branches of these symbols, and changes no code. */
export function listBranches(
  shape: Shape,
  text: string,
  symbols: CodeSymbol[],
  coverage: CoverageOnly = { firstBranch: 0 },
): Instrumented {
  const { root } = readTree(shape, text);
  const functions = new Map(symbols.flatMap((one) => (one.kind === 'class' ? [] : [[one.span.end, one]])));
  return instrumentWith(
    text,
    (splicer) => {
      const visit = (node: Syntax, around: string | undefined): void => {
        const entered = !around && shape.functions.test(node.type) ? functions.get(node.end) : undefined;
        const symbol = around ?? entered?.name;
        const condition = choices.test(node.type) ? node.get('condition') : undefined;
        const head = {
          start: node.start,
          end: node.start + (node.text.slice(0, 200).split(/ ?[{\n]/)[0]?.length ?? 0),
        };
        if (entered) splicer.branch(entered.name, 'entry', head);
        else if (symbol && condition) splicer.bothWays(symbol, condition);
        else if (symbol && blocks.test(node.type)) splicer.branch(symbol, 'block', head);
        for (const child of node.named) visit(child, symbol);
      };
      visit(root, undefined);
    },
    coverage,
  );
}
