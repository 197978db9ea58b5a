// What the changed lines of both versions of a file say about the inputs that could tell the two apart.
import { diffArrays } from 'diff';
import type { Declaration } from '../../contracts/code-model.js';
import { listDeclarations, type ParsedText } from '../../graph/diff.js';

export interface Edit {
  /** In each version, the lines that differ, and those beside which the other has more. */
  lines: { before: number[]; now: number[] };
  /** The numbers and texts on those lines, first those that only one version has. */
  constants: (number | string)[];
  /** The other constants of the edited declarations, first those that stand near the edit. */
  nearby: (number | string)[];
  /** The words of those lines, such as the names of parameters. */
  names: string[];
  /** The regular expressions on those lines. */
  patterns: string[];
}

const mostEditedLines = 600;
const longestLine = 400;
const nearLines = 6;
const most = { constants: 32, names: 40, patterns: 8 };
/** `\d`, `[a-z]+`, `(?:` or `(a|b)` */
const signOfPattern = /\\[wdsbWDS.]|\][*+?{]|\(\?|\([^()|]*\|/;
/** The `/[/\\]+/` of `path.split(/[/\\]+/g)`. */
const patternLiteral =
  /(?:^|[=(,:!>&|?] ?|return )\/((?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[*])(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])*)\//g;

export function readEdit(before: ParsedText, now: ParsedText): Edit {
  const lines = diffLineNumbers(splitLines(before.text), splitLines(now.text));
  const old = readSide(before, now, lines.before);
  const fresh = readSide(now, before, lines.now);
  const all = [...old.constants, ...fresh.constants];
  const changed = [...old.changed, ...fresh.changed];
  const near = `${old.near}\n${fresh.near}`;
  const code = changed.join('\n');

  const inOnlyOne = all.filter((one) => old.constants.has(one) !== fresh.constants.has(one));
  const constants = new Set([...inOnlyOne, ...all.filter((one) => mentions(code, one))]);
  const others = all.filter((one) => !constants.has(one));
  const nearby = new Set([...others.filter((one) => mentions(near, one)), ...others]);
  const quoted = [...constants].map(String).filter((text) => signOfPattern.test(text));
  const written = changed.flatMap((line) =>
    Array.from(line.matchAll(patternLiteral), (match) => match[1] ?? ''),
  );
  return {
    lines,
    constants: [...constants].slice(0, most.constants),
    nearby: [...nearby].slice(0, most.constants),
    names: [...new Set(code.match(/[\p{L}_]\w+/gu))].slice(0, most.names),
    patterns: [...new Set([...quoted, ...written])].slice(0, most.patterns),
  };
}

/** Those of `version` that `other` lacks, or has with other code. */
export function listEditedDeclarations(version: ParsedText, other: ParsedText): Declaration[] {
  const hashes = new Map(listDeclarations(other.model).map(({ name, codeHash }) => [name, codeHash]));
  return listDeclarations(version.model).filter(({ name, codeHash }) => hashes.get(name) !== codeHash);
}

function readSide(version: ParsedText, other: ParsedText, numbers: number[]) {
  const lines = splitLines(version.text);
  const edited = listEditedDeclarations(version, other);
  const inCode = numbers.filter((line) =>
    edited.some(({ span }) => span.line <= line && line <= span.endLine),
  );
  const near = inCode.flatMap((line) => lines.slice(Math.max(line - 1 - nearLines, 0), line + nearLines));
  return {
    constants: new Set(edited.flatMap(({ constants }) => constants)),
    changed: inCode
      .map((line) => (lines[line - 1] ?? '').slice(0, longestLine))
      .filter((line) => !isComment(line)),
    near: [...new Set(near)].join('\n'),
  };
}

function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/).map((line) => line.trim());
}

function isComment(line: string): boolean {
  return /^(#\s|\/\/|\/?\*)/.test(line);
}

/** Of a file that was mostly rewritten, no line stands out. */
function diffLineNumbers(before: string[], now: string[]): Edit['lines'] {
  const found = { before: new Set<number>(), now: new Set<number>() };
  const next = { before: 1, now: 1 };
  const parts = diffArrays(before, now, { maxEditLength: mostEditedLines }) ?? [];
  for (const [at, { added, removed, count }] of parts.entries()) {
    if (!added && !removed) {
      next.before += count;
      next.now += count;
      continue;
    }
    const [own, other] = added ? (['now', 'before'] as const) : (['before', 'now'] as const);
    for (let line = 0; line < count; line++) found[own].add(next[own]++);
    const isReplacement = parts[at - 1]?.removed || parts[at + 1]?.added;
    if (!isReplacement) found[other].add(next[other]);
  }
  return { before: [...found.before], now: [...found.now] };
}

function mentions(code: string, constant: number | string): boolean {
  if (typeof constant === 'number')
    return (
      code
        .match(/(?<![\w.])\d[\d.]*/g)
        ?.map(Number)
        .includes(Math.abs(constant)) ?? false
    );
  const escaped = JSON.stringify(constant).slice(1, -1);
  return [`"`, `'`, '`'].some((mark) =>
    [constant, escaped].some((text) => code.includes(mark + text + mark)),
  );
}
