import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { ExampleSyntax } from '../../../contracts/examples.js';
import { topLevel } from '../../../languages/brackets.js';
import { inlineStep, proseSteps } from './inline.js';
import { narratedStep } from './narrated.js';
import { prompt, readPrompt, withoutComment } from './prompts.js';
import { longestExample, type Step } from './step.js';

/** The example code in a symbol's docs, in order, in whichever form it is written. */
export function readSteps(symbol: CodeSymbol, syntax: ExampleSyntax): Step[] {
  const lines = symbol.docs.split('\n').map((line) => (line.length > longestExample ? '' : line));
  const steps: Step[] = [];
  for (let at = 0; at < lines.length; ) {
    const read = prompt.test(lines[at] ?? '') ? readPrompt(lines, at, syntax) : readCode(lines, at, syntax);
    const narrated = read.step?.claim ? undefined : narratedStep(lines, at, symbol, syntax);
    const step = narrated ?? read.step;
    steps.push(...(step ? [step] : proseSteps(lines[at] ?? '', symbol.ownName)));
    at = read.next;
  }
  return steps;
}

function readCode(lines: string[], start: number, syntax: ExampleSyntax): { step?: Step; next: number } {
  let code = withoutDecoration(lines[start] ?? '');
  let next = start + 1;
  if (!/[(=]|\/\/|#/.test(code)) return { next };
  while (
    topLevel(code, syntax.lineComment).open &&
    next < Math.min(lines.length, start + 40) &&
    code.length < longestExample
  ) {
    code += `\n${lines[next++]}`;
  }
  const below = resultBelow(lines, next);
  const step = inlineStep(code, syntax);
  if (step) return { step, next };
  const bare = withoutComment(code, syntax);
  const stacked = below && inlineStep(`${bare} ${below.text}`, syntax);
  if (stacked) return { step: stacked, next: below.next };
  return syntax.read(bare) ? { step: { code: bare, quote: code }, next } : { next: start + 1 };
}

/** A result that stands on the lines under its code, as in `// => [1,` `//     2]`. */
function resultBelow(lines: string[], start: number): { text: string; next: number } | undefined {
  let text = lines[start]?.trim() ?? '';
  if (!/^(\/\/|#|=+>|->)/.test(text)) return undefined;
  let next = start + 1;
  while (topLevel(text).open && next < Math.min(lines.length, start + 40) && text.length < longestExample) {
    text += ` ${lines[next++]?.replace(/^\s*(\/\/|#)?\s*/, '')}`;
  }
  return { text, next };
}

function withoutDecoration(line: string): string {
  return line
    .trim()
    .replace(/^(?:@example\b|[-*•] |\d{1,2}[.)] |(?:examples?|e\.g\.|usage)\s?\d?:)\s*/i, '')
    .replace(/^<caption>.*<\/caption>\s*/, '')
    .replace(/^`([^`]+)`$/, '$1');
}
