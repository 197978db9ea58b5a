// Rewrites a model's Ruby examples so that each can leave its group.
import { indent, indentAt } from '../../common/tests/lines.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { readTree } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { shape } from '../shape.js';
import { argumentsOf, bodyText, calleeOf, isExample, quoted, statementsOf, titleIn } from './nodes.js';

/** Each example gets a title that can stand without the groups around it, and a block with room for its set-up. */
export function withWholeTitles(code: string): string {
  const text = `${code}\n`;
  const { root, errorAt } = readTree(shape, text);
  return errorAt === undefined ? applySplices(text, retitled(root.named, [], text)) : text;
}

function retitled(nodes: Syntax[], cases: string[], text: string): Splice[] {
  return nodes.flatMap((node): Splice[] => {
    const [first] = argumentsOf(node);
    const title = first?.type === 'string' ? titleIn(first) : undefined;
    if (!isExample(node)) {
      const isCase = title && (calleeOf(node) === 'context' || /^(when|with|without|given) /.test(title));
      return retitled(statementsOf(node), isCase ? [...cases, title] : cases, text);
    }
    if (first && title === undefined) return [];
    const body = bodyText(node, text);
    const words = body.replace(/^[\s\S]*?\.(?=(not_)?to\b)/, 'is expected ').match(/[\p{L}\p{N}]+/gu) ?? [];
    const whole = quoted([title ?? words.slice(0, 12).join(' '), ...cases].join(' '));
    if (first && (node.get('block')?.type === 'do_block' || argumentsOf(node).length > 1))
      return cases.length === 0 ? [] : [{ start: first.start, end: first.end, text: whole }];
    const margin = indentAt(text, node.start);
    const inside = `${indent(body, `${margin}  `, [])}\n${margin}`;
    return [{ start: node.start, end: node.end, text: `${calleeOf(node)} ${whole} do\n${inside}end` }];
  });
}
