import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { ExampleSyntax } from '../../../contracts/examples.js';
import { splitAtCommas } from '../../../languages/brackets.js';
import { leadingValue } from './claims.js';
import type { Step } from './step.js';

const opening = /^\s*(?:(?:example|e\.g\.)[\s\d:,]*)?(?:inputs?\s*:|for|given|with)\s*/i;
const outcome = /\b(?:output|result|answer|returns?)\b(?: +(?:(?:should|will|must) +be|is))?\s*[:=]?\s*/gi;

/** An example that names inputs and a result, but no call: `Input: [1, 2]` `Output: 3`, or "For n = 2 the result is 4". */
export function narratedStep(
  lines: string[],
  start: number,
  symbol: CodeSymbol,
  syntax: ExampleSyntax,
): Step | undefined {
  const lead = opening.exec(lines[start] ?? '')?.[0];
  if (lead === undefined || symbol.kind !== 'function' || symbol.parameters.length === 0) return undefined;
  const block = lines.slice(start, start + 3 + symbol.parameters.length);
  const labelled = /inputs?\s*:/i.test(lead);
  const resultLine = block.findIndex((line, at) => at > 0 && /^\s*(?:output|result)\b/i.test(line));
  const span = labelled ? resultLine : Math.min(resultLine, 1) === resultLine ? resultLine : 0;
  const quote = block
    .slice(0, Math.max(span, 0) + 1)
    .map((line) => line.trim())
    .join('\n');
  const text = quote.slice(lead.trimStart().length).replaceAll('`', '');

  for (const match of text.matchAll(outcome)) {
    const rest = text.slice(match.index + match[0].length);
    const value = leadingValue(rest);
    if (!value || !/^\s*(?:[.,;]?\s*$|#|\/\/|\.\s)/.test(rest.slice(value.length))) continue;
    const inputs = text.slice(0, match.index).trim();
    const values = namedValues(inputs, symbol) ?? (labelled ? splitAtCommas(inputs) : []);
    const args = values.map((text) => syntax.literal(text));
    const required = symbol.parameters.filter(({ optional }) => !optional).length;
    if (
      args.includes(undefined) ||
      args.length < Math.max(required, 1) ||
      args.length > symbol.parameters.length
    )
      continue;
    return { code: `${symbol.name}(${args.join(', ')})`, claim: { kind: 'written', text: value }, quote };
  }
  return undefined;
}

/** The values of the leading parameters, if the text sets those and no later one. */
function namedValues(text: string, symbol: CodeSymbol): string[] | undefined {
  const given = new Map<string, string | undefined>();
  for (const match of text.matchAll(/(?<![\w$])([\w$]+)\s*[=:]\s*/g)) {
    if (match[1] && !given.has(match[1]))
      given.set(match[1], leadingValue(text.slice(match.index + match[0].length)));
  }
  const values = symbol.parameters.map(({ name }) => given.get(name));
  const set = values.filter((value) => value !== undefined);
  return set.length > 0 && !values.slice(0, set.length).includes(undefined) ? set : undefined;
}
