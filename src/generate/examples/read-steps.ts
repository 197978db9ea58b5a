// Finds the example code in a symbol's documentation.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { ExampleSyntax } from '../../contracts/examples.js';
import { maskNested, splitAtCommas } from '../../languages/brackets.js';
import { type ExampleStep, readInlineStep, readLeadingValue, readProseSteps } from './claims.js';
import { prompt, readPrompt, withoutComment } from './prompts.js';

/** Longer lines are data and not examples, and the bound keeps reading linear. */
const longestExample = 2000;
const mostLines = 40;

/** The example code in a symbol's docs, in order, in whichever form it is written. */
export function readSteps(symbol: CodeSymbol, syntax: ExampleSyntax): ExampleStep[] {
  const lines = symbol.docs.split('\n').map((line) => (line.length > longestExample ? '' : line));
  const steps: ExampleStep[] = [];
  for (let at = 0; at < lines.length; ) {
    const read = prompt.test(lines[at] ?? '') ? readPrompt(lines, at, syntax) : readCode(lines, at, syntax);
    let { step } = read;
    if (!step?.claim) step = readNarratedStep(lines, at, symbol, syntax) ?? step;
    if (step) steps.push(step);
    else steps.push(...readProseSteps(lines[at] ?? '', symbol.ownName));
    at = read.next;
  }
  return steps;
}

function readCode(
  lines: string[],
  start: number,
  syntax: ExampleSyntax,
): { step?: ExampleStep; next: number } {
  let code = withoutDecoration(lines[start] ?? '');
  let next = start + 1;
  if (!/[(=]|\/\/|#/.test(code)) return { next };
  const end = Math.min(lines.length, start + mostLines);
  while (maskNested(code, syntax.lineComment).open && next < end && code.length < longestExample)
    code += `\n${lines[next++]}`;
  const step = readInlineStep(code, syntax);
  if (step) return { step, next };
  const bare = withoutComment(code, syntax);
  const below = readStackedResult(lines, next);
  const stacked = below && readInlineStep(`${bare} ${below.text}`, syntax);
  if (stacked) return { step: stacked, next: below.next };
  return syntax.read(bare) ? { step: { code: bare, quote: code }, next } : { next: start + 1 };
}

/** A result that stands on the lines under its code, as in `// => [1,` `//     2]`. */
function readStackedResult(lines: string[], start: number): { text: string; next: number } | undefined {
  let text = lines[start]?.trim() ?? '';
  if (!/^(\/\/|#|=+>|->)/.test(text)) return undefined;
  let next = start + 1;
  while (
    maskNested(text).open &&
    next < Math.min(lines.length, start + mostLines) &&
    text.length < longestExample
  ) {
    text += ` ${lines[next++]?.replace(/^\s*(\/\/|#)?\s*/, '')}`;
  }
  return { text, next };
}

/** `@example`, a bullet, `1.` or `Usage:` */
const leadIn = /^(?:@example\b|[-*•] |\d{1,2}[.)] |(?:examples?|e\.g\.|usage)\s?\d?:)\s*/i;

function withoutDecoration(line: string): string {
  return line
    .trim()
    .replace(leadIn, '')
    .replace(/^<caption>.*<\/caption>\s*/, '')
    .replace(/^`([^`]+)`$/, '$1');
}

/** `Input:`, `For` or `Example 1: given` */
const narratedInputs = /^\s*(?:(?:example|e\.g\.)[\s\d:,]*)?(?:inputs?\s*:|for|given|with)\s*/i;
/** `Output:` or `the result should be` */
const narratedResult =
  /\b(?:output|result|answer|returns?)\b(?: +(?:(?:should|will|must) +be|is))?\s*[:=]?\s*/gi;

/** An example that names inputs and a result, but no call: `Input: [1, 2]` `Output: 3`, or "For n = 2 the result is 4". */
function readNarratedStep(
  lines: string[],
  start: number,
  symbol: CodeSymbol,
  syntax: ExampleSyntax,
): ExampleStep | undefined {
  const lead = narratedInputs.exec(lines[start] ?? '')?.[0];
  if (lead === undefined || symbol.kind !== 'function' || symbol.parameters.length === 0) return undefined;
  const block = lines.slice(start, start + 3 + symbol.parameters.length);
  const labelled = /inputs?\s*:/i.test(lead);
  const resultLine = block.findIndex((line, at) => at > 0 && /^\s*(?:output|result)\b/i.test(line));
  // A sentence has its result on its own line or the next.
  const lastLine = labelled || resultLine === 1 ? Math.max(resultLine, 0) : 0;
  const quote = block
    .slice(0, lastLine + 1)
    .map((line) => line.trim())
    .join('\n');
  const text = quote.slice(lead.trimStart().length).replaceAll('`', '');

  for (const match of text.matchAll(narratedResult)) {
    const rest = text.slice(match.index + match[0].length);
    const value = readLeadingValue(rest);
    if (!value || !/^\s*(?:[.,;]?\s*$|#|\/\/|\.\s)/.test(rest.slice(value.length))) continue;
    const inputs = text.slice(0, match.index).trim();
    const values = readNamedValues(inputs, symbol) ?? (labelled ? splitAtCommas(inputs) : []);
    const args = values.map((text) => syntax.literal(text));
    const required = symbol.parameters.filter(({ optional }) => !optional).length;
    const fits = args.length >= Math.max(required, 1) && args.length <= symbol.parameters.length;
    if (!fits || args.includes(undefined)) continue;
    return { code: `${symbol.name}(${args.join(', ')})`, claim: { kind: 'written', text: value }, quote };
  }
  return undefined;
}

/** The values of the leading parameters, if the text sets those and no later one. */
function readNamedValues(text: string, symbol: CodeSymbol): string[] | undefined {
  const given = new Map<string, string | undefined>();
  for (const match of text.matchAll(/(?<![\w$])([\w$]+)\s*[=:]\s*/g)) {
    if (match[1] && !given.has(match[1]))
      given.set(match[1], readLeadingValue(text.slice(match.index + match[0].length)));
  }
  const values = symbol.parameters.map(({ name }) => given.get(name));
  const set = values.filter((value) => value !== undefined);
  return set.length > 0 && !values.slice(0, set.length).includes(undefined) ? set : undefined;
}
