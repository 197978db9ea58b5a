// Keeps what parses of a model's reply: without prose, a cut-off end, or the one test that is wrong.
import type { Extracted } from '../../../../contracts/test-syntax.js';

export interface SalvageSyntax {
  error(code: string): string | undefined;
  /** The line begins a test, or a group of tests. */
  isTest(line: string): boolean;
  isGroup(line: string): boolean;
  /** The line belongs to the one before, although it is indented no deeper. */
  continues(line: string, previous: string): boolean;
  /** What ends a group, where something does. */
  closing?: string;
}

type Broken = Extracted['broken'];

const mostCharacters = 16_000;
const mostLines = 400;
const longestLine = 1000;
const deepest = 40;
const mostStrays = 100;
const mostFailedParses = 1000;
export function salvage(reply: string, syntax: SalvageSyntax): { code: string; broken: Broken } {
  const all = withinLimits(reply.replace(/^\ufeff/, ''))
    .split(/\r?\n/)
    .slice(0, mostLines)
    // Left open, so that what is cut does not pass for whole.
    .map((line) => (line.length > longestLine ? `${line.slice(0, longestLine)}(` : line));
  const lines = withoutMargin(all.filter((line) => !/^\s*(```|(\/\/|#)\s*ghost:)/.test(line)));
  const broken: Broken = [];
  const whole = lines.join('\n');
  let failures = 0;
  const error = (code: string) => {
    if (failures >= mostFailedParses) return 'Too much of the reply does not parse.';
    const message = findError(code, syntax);
    if (message) failures++;
    return message;
  };
  if (!error(whole)) return { code: whole, broken };
  return { code: keepParsing(lines, { ...syntax, error }, broken).join('\n'), broken };
}

function findError(code: string, syntax: SalvageSyntax): string | undefined {
  try {
    return syntax.error(code);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return 'It is nested too deeply.';
  }
}

/** A model that is caught in a loop repeats itself until it is stopped, and parsers recurse. */
function withinLimits(reply: string): string {
  const text = reply.slice(0, mostCharacters);
  const awaited: string[] = [];
  let strays = 0;
  for (const { 0: bracket, index } of text.matchAll(/[([{}\])]/g)) {
    const closer = ')]}'['([{'.indexOf(bracket)];
    if (closer) awaited.push(closer);
    else if (bracket === awaited.at(-1)) awaited.pop();
    else strays++;
    if (awaited.length > deepest || strays > mostStrays) return text.slice(0, index);
  }
  return text;
}

/** A string or a block that was written with no indent falls into several chunks. */
const mostChunksInOnePiece = 30;

function keepParsing(lines: string[], syntax: SalvageSyntax, broken: Broken): string[] {
  const chunks = splitChunks(lines, syntax);
  const opens = (chunk: string[], test: (line: string) => boolean) => listOuterLines(chunk).some(test);
  const kept: string[] = [];
  for (let index = 0; index < chunks.length; index++) {
    const chunk = chunks[index] ?? [];
    const ahead = chunks.slice(index + 1, index + mostChunksInOnePiece);
    const limit = ahead.findIndex((next) => opens(next, syntax.isTest) || opens(next, syntax.isGroup));
    const joinable = [chunk, ...(limit < 0 ? ahead : ahead.slice(0, limit))];
    const last = joinable.findIndex((_, at) => !syntax.error(joinChunk(joinable.slice(0, at + 1).flat())));
    if (last >= 0) {
      kept.push(...joinable.slice(0, last + 1).flat());
      index += last;
    } else if (opens(chunk, syntax.isGroup)) {
      kept.push(...keepGroup(chunk, syntax, broken));
    } else if (opens(chunk, syntax.isTest)) {
      const code = joinChunk(chunk).trimEnd();
      broken.push({ code, message: syntax.error(code) ?? '' });
    }
  }
  return kept;
}

function keepGroup(chunk: string[], syntax: SalvageSyntax, broken: Broken): string[] {
  const margin = countIndent(chunk[0] ?? '');
  const start = chunk.findIndex((line) => syntax.closing === 'end' || /[{:]\s*$/.test(line)) + 1;
  const inner = chunk
    .slice(start)
    .filter((line) => line.trim() === '' || countIndent(line) > margin || !/^\s*(\}|end\b)/.test(line));
  const members = start > 0 ? keepParsing(inner, syntax, broken) : [];
  const group = [...chunk.slice(0, start), ...members, ...(syntax.closing ? [syntax.closing] : [])];
  if (!syntax.error(joinChunk(group))) return group;
  return members.map((line) =>
    line.slice(Math.min(countIndent(line), countIndent(members[0] ?? '') - margin)),
  );
}

/** Each begins at a line that is indented no deeper than the first of the chunk before. */
function splitChunks(lines: string[], syntax: SalvageSyntax): string[][] {
  const chunks: string[][] = [];
  let previous = '';
  for (const line of lines) {
    const chunk = chunks.at(-1);
    const blank = line.trim() === '';
    const inside =
      chunk && (blank || countIndent(line) > countIndent(chunk[0] ?? '') || syntax.continues(line, previous));
    if (inside) chunk.push(line);
    else if (!blank) chunks.push([line]);
    if (!blank && (!inside || countIndent(line) <= countIndent(chunk[0] ?? ''))) previous = line;
  }
  return chunks;
}

function listOuterLines(chunk: string[]): string[] {
  return chunk.filter((line) => countIndent(line) === countIndent(chunk[0] ?? '')).map((line) => line.trim());
}

function joinChunk(lines: string[]): string {
  return withoutMargin(lines).join('\n');
}

function withoutMargin(lines: string[]): string[] {
  const margin = countIndent(lines.find((line) => line.trim() !== '') ?? '');
  return lines.map((line) => line.slice(Math.min(margin, countIndent(line))));
}

function countIndent(line: string): number {
  return line.length - line.trimStart().length;
}
