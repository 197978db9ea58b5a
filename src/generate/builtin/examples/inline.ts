import type { ExampleSyntax } from '../../../contracts/examples.js';
import { callsOf, endOfGroup, splitAtCommas, topLevel } from '../../../languages/brackets.js';
import { claimIn } from './claims.js';
import type { Step } from './step.js';

/** A line of code that carries its own claim: `f(2) // => 4`, `f(2) == 4`, `assert.equal(f(2), 4)`. */
export function inlineStep(line: string, syntax: ExampleSyntax): Step | undefined {
  const quote = line.trim();
  const text = asComparison(quote);
  const { masked } = topLevel(text, syntax.lineComment);
  const joints = [...masked.matchAll(/(?<![=!<>\s-])\s*(?:\/\/|#|=|-+>|[➞→⇒➔➜⟶↦])|(?<=[)\]]) +(?=[a-z])/g)];
  for (const { index } of joints.slice(0, 8)) {
    const code = text.slice(0, index).replace(/;$/, '');
    const following = text.slice(index);
    const commented = /^\s*(\/\/|#)/.test(following);
    // Without a comment mark only a call can be meant: `x = 1` and `x => 1` claim nothing.
    if (!commented && !code.includes('(')) continue;
    const claim = claimIn(following);
    const snippet = claim && syntax.read(code);
    if (!claim || !snippet) continue;
    // A bare remark after an assignment is as often a note on the input as a result.
    const assignedResult = commented && snippet.assigned?.includes('(');
    if (snippet.kind === 'expression' || assignedResult) return { code, claim, quote };
  }
  return undefined;
}

/** The claims about `name` in a sentence: "so `f(2)` returns 4, and f(3) returns 9". */
export function proseSteps(line: string, name: string): Step[] {
  const text = line.replaceAll('`', '');
  return callsOf(name, text).flatMap(({ code, end }) => {
    const claim = claimIn(text.slice(end));
    const hedged = /\b(if|when|unless|whether|not|never|until|while)\b[^.;:]{0,40}$/i.test(
      text.slice(0, end - code.length).slice(-60),
    );
    return claim && !hedged ? [{ code, claim, quote: line.trim() }] : [];
  });
}

function asComparison(line: string): string {
  const opening = /^(?:assert\.(?:deep)?(?:strict)?equal|(?:self\.)?assertEqual|expect)\(/i.exec(line)?.[0];
  if (!opening) return line.replace(/^assert +/, '');
  const end = endOfGroup(line, opening.length - 1) ?? line.length;
  const [actual, expected] = splitAtCommas(line.slice(opening.length, end - 1));
  const matched = /^\.to(?:Be|Equal|StrictEqual)\(([\s\S]*)\);?$/.exec(line.slice(end))?.[1];
  return (matched ?? expected) ? `${actual} == ${matched ?? expected}` : line;
}
