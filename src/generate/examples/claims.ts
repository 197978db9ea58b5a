// Reads what one line of documentation claims that a piece of code gives.
import type { ExampleSyntax } from '../../contracts/examples.js';
import { endOfChain, endOfGroup, findCalls, maskNested, splitAtCommas } from '../../languages/brackets.js';

/** What documentation says that a piece of code gives. */
export type ExampleClaim =
  /** `echoed`: a prompt's exact output. `written`: a value in a person's own hand. */
  { kind: 'echoed' | 'written'; text: string } | { kind: 'raises'; error?: string };

/** One piece of example code. Without a claim it only prepares the steps after it. */
export interface ExampleStep {
  code: string;
  claim?: ExampleClaim;
  /** The documentation's own words. */
  quote: string;
  /** It may be about other code, or other settings, so only its holding means anything. */
  doubtful?: boolean;
}

/** Before a comment, an arrow or `=`, or between a closing bracket and a word. */
const endOfCode = /(?<![=!<>\s-])\s*(?:\/\/|#|=|-+>|[➞→⇒➔➜⟶↦])|(?<=[)\]]) +(?=[a-z])/g;

/** A line of code that carries its own claim: `f(2) // => 4`, `f(2) == 4`, `assert.equal(f(2), 4)`. */
export function readInlineStep(line: string, syntax: ExampleSyntax): ExampleStep | undefined {
  const quote = line.trim();
  const text = asComparison(quote);
  const { masked } = maskNested(text, syntax.lineComment);
  const joints = [...masked.matchAll(endOfCode)];
  for (const { index } of joints.slice(0, 8)) {
    const code = text.slice(0, index).replace(/;$/, '');
    const following = text.slice(index);
    const commented = /^\s*(\/\/|#)/.test(following);
    // Without a comment mark only a call can be meant: `x = 1` and `x => 1` claim nothing.
    if (!commented && !code.includes('(')) continue;
    const claim = readClaim(following);
    const snippet = claim && syntax.read(code);
    if (!claim || !snippet) continue;
    // A bare remark after an assignment is as often a note on the input as a result.
    const assignedResult = commented && snippet.assigned?.includes('(');
    if (snippet.kind === 'expression' || assignedResult) return { code, claim, quote };
  }
  return undefined;
}

/** The clause before a call makes it a condition, or denies it: "Retry if", "It is never true that". */
const hedge = /\b(if|when|unless|whether|not|never|until|while)\b[^.;:]{0,40}$/i;

/** The claims about `name` in a sentence: "so `f(2)` returns 4, and f(3) returns 9". */
export function readProseSteps(line: string, name: string): ExampleStep[] {
  const text = line.replaceAll('`', '');
  const steps: ExampleStep[] = [];
  for (const { code, end } of findCalls(name, text)) {
    const claim = readClaim(text.slice(end));
    const before = text.slice(0, end - code.length).slice(-60);
    if (claim && !hedge.test(before)) steps.push({ code, claim, quote: line.trim() });
  }
  return steps;
}

/** `assert.deepEqual(`, `self.assertEqual(` or `expect(` */
const assertion = /^(?:assert\.(?:deep)?(?:strict)?equal|(?:self\.)?assertEqual|expect)\(/i;

/** `assert.equal(f(2), 4)` becomes `f(2) == 4`. */
function asComparison(line: string): string {
  const opening = assertion.exec(line)?.[0];
  if (!opening) return line.replace(/^assert +/, '');
  const end = endOfGroup(line, opening.length - 1) ?? line.length;
  const [actual, expected] = splitAtCommas(line.slice(opening.length, end - 1));
  const matched = /^\.to(?:Be|Equal|StrictEqual)\(([\s\S]*)\);?$/.exec(line.slice(end))?.[1];
  return (matched ?? expected) ? `${actual} == ${matched ?? expected}` : line;
}

const arrow = '={1,3}>|-{1,2}>|[➞→⇒➔➜⟶↦]|={1,3}';
const modal = '(?:(?:should|will|must|would) )?';
const gives = `${modal}(?:returns?|gives?|yields?|outputs?|prints?|logs|equals?|be|is|evaluates? to|results? in|resolves? to|produces?)\\b:?`;
/** What stands between code and its result: `=>`, `should return`, `Output:`. */
const joint = new RegExp(String.raw`^(?:${arrow}|${gives}|(?:expected )?(?:output|result):)\s*`, 'i');
/** `throws a RangeError`, with the word after the verb. */
const throwing = new RegExp(
  String.raw`^${modal}(?:throws?|raises?|rejects?)\b:?\s*(?:with )?(?:an? )?(?:new )?([\w.]*)`,
  'i',
);
/** `ValueError: negative` */
const errorName = /^(?:Uncaught )?([\w.]*(?:Error|Exception))(?::|$)/;

/** Reads what follows a piece of code: `=> 4`, `should return 4`, `// throws RangeError`, `# 4`. */
function readClaim(following: string): ExampleClaim | undefined {
  const [, mark, afterMark = ''] = /^[\s;,]*(\/\/|#)?\s*([\s\S]*)$/.exec(following) ?? [];
  const joined = joint.exec(afterMark)?.[0];
  const rest = afterMark.slice(joined?.length ?? 0).trim();
  const thrown = throwing.exec(rest) ?? (joined || mark ? errorName.exec(rest) : null);
  if (thrown) {
    // "throws if the list is empty" is a remark on other inputs.
    if (/\b(if|when|unless|on|for)\b/.test(rest.split(':')[0] ?? '')) return undefined;
    const [, name = ''] = thrown;
    return { kind: 'raises', error: /[A-Z]/.test(name) ? name.replace(/\.$/, '') : undefined };
  }
  if (!joined && !mark) return undefined;
  const value = readLeadingValue(rest);
  if (!value) return undefined;
  const after = rest.slice(value.length);
  const isWhole = joined ? endsTheClaim(after) : /^[\s;.]*$/.test(after);
  return isWhole ? { kind: 'written', text: value } : undefined;
}

/** `-1_000.5`, `0xff`, `1e-3` or `5n` */
const leadingNumber = /^[-+]?(?:0[xob][\da-f]+|\d[\d_]*(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?n?(?![\w])/i;

/** The first value of a text: a group in brackets or quotes, a number, or a word with its calls. */
export function readLeadingValue(text: string): string | undefined {
  const opening = /^(?:b?['"]|[([{`])/.exec(text)?.[0];
  if (opening) return text.slice(0, endOfGroup(text, opening.length - 1) ?? 0) || undefined;
  const number = leadingNumber.exec(text)?.[0];
  if (number) return number;
  const prefix = /^(?:new |-)?/.exec(text)?.[0].length ?? 0;
  return text.slice(0, endOfChain(text, prefix)) || undefined;
}

/** The end of the sentence, a comment, or a remark such as `(twice as much)` or `because it is even`. */
const endOrRemark =
  /^\s*(?:$|[.;!]\s|[.,;!)]+\s*$|#|\/\/|,\s+[a-z]{2}|\s\([a-z]|\s(?:because|since|as|and [a-z_]+\w*\(|-- ?|[-–—] [a-z]))/i;

/** False where the value goes on (`2 * n`, `1, 2`, `0.33...`) or is hedged (`1 or 2`, `0 if empty`, `5 ms`). */
const endsTheClaim = (after: string) => endOrRemark.test(after) && !/^\.\.\.|^,? or\b/.test(after);
