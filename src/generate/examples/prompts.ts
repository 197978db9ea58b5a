// Reads an example that is written as a session at a prompt: `>>> f(2)`, and `4` below it.
import type { ExampleSyntax } from '../../contracts/examples.js';
import { maskNested } from '../../languages/brackets.js';
import { type ExampleClaim, type ExampleStep, readInlineStep } from './claims.js';

export const prompt = /^\s*(?:>>>|>)(?: |$)/;

/** Reads the prompt at `start` with its continuation lines and output, as doctest and a REPL show them. */
export function readPrompt(
  lines: string[],
  start: number,
  syntax: ExampleSyntax,
): { step?: ExampleStep; next: number } {
  const typed = [lines[start]?.replace(prompt, '').trimStart() ?? ''];
  let next = start + 1;
  for (; next < lines.length && next < start + 60; next++) {
    const line = lines[next] ?? '';
    if (/^\s*\.\.\.(?: |$)/.test(line)) typed.push(line.replace(/^\s*\.\.\. ?/, ''));
    else if (maskNested(typed.join('\n'), syntax.lineComment).open && !prompt.test(line)) typed.push(line);
    else break;
  }
  const indent = lines[start]?.search(/\S/) ?? 0;
  const output: string[] = [];
  for (; next < lines.length; next++) {
    const line = lines[next] ?? '';
    if (!line.trim() || prompt.test(line) || /^\s*(```|~~~)/.test(line)) break;
    output.push(line.slice(Math.min(indent, line.search(/\S/))).trimEnd());
  }
  const code = typed.join('\n').trimEnd();
  if (/doctest:.*\+SKIP/.test(code)) return { next };

  const quote = lines
    .slice(start, next)
    .map((line) => line.trim())
    .join('\n');
  const bare = withoutComment(code, syntax);
  const kind = syntax.read(bare)?.kind;
  const claim = kind === 'expression' ? readOutput(output, syntax) : undefined;
  if (claim) return { step: { code: bare, claim, quote }, next };
  // A statement that is shown to fail has prepared nothing.
  if (output[0]?.startsWith('Traceback')) return { next };
  return { step: readInlineStep(code, syntax) ?? (kind && { code: bare, quote }), next };
}

/** `:param`, `@returns`, `Note:` or two words. */
const startOfProse = /^\s*(?:[:@][a-z]+\b|[A-Z][a-z]+:|[A-Za-z]+ [a-z]+ )/;

function readOutput(output: string[], syntax: ExampleSyntax): ExampleClaim | undefined {
  const [first] = output;
  if (first === undefined) return undefined;
  if (/^(Traceback|Uncaught\b)/.test(first)) {
    const error = output
      .map((line) => /^(?:Uncaught )?([\w.]+)(?::|$)/.exec(line)?.[1])
      .find((name) => name && /\w/.test(name));
    return { kind: 'raises', error };
  }
  // Prose often follows a value with no blank line between them.
  const prose = output.findIndex((line, at) => at > 0 && startOfProse.test(line));
  const head = output.slice(0, prose).join('\n');
  const text = prose > 0 && syntax.literal(head) ? head : output.join('\n');
  return { kind: 'echoed', text: text.replaceAll('<BLANKLINE>', '') };
}

export function withoutComment(code: string, syntax: ExampleSyntax): string {
  const lastLine = code.lastIndexOf('\n') + 1;
  const at = maskNested(code, syntax.lineComment).masked.indexOf(syntax.lineComment, lastLine);
  return (at < 0 ? code : code.slice(0, at)).trimEnd().replace(/;$/, '');
}
