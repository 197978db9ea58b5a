// The answer for a file that does not parse.
import type { Parsed } from '../../../contracts/analysis.js';
import type { Lines } from '../../../graph/lines.js';

type Parse<Model> = (path: string, text: string) => Parsed<Model>;

export interface SyntaxProblem {
  at: number;
  message: string;
}

export function reportBroken({ at, message }: SyntaxProblem, lines: Lines): Parsed<never> {
  return { status: 'broken', line: lines.at(at), message };
}

/** Parsers and tree walks recurse, so a file that is nested deeply enough overflows the stack. */
export function unlessTooDeep<Model>(parse: Parse<Model>): Parse<Model> {
  return (path, text) => {
    try {
      return parse(path, text);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { status: 'broken', line: 1, message: 'It is nested too deeply.' };
    }
  };
}
