import type { Analysis } from './contract/analysis.js';

/** Parsers and tree walks recurse, so a file that is nested deeply enough overflows the stack. */
export function unlessTooDeep(parse: Analysis['parse']): Analysis['parse'] {
  return (path, text) => {
    try {
      return parse(path, text);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return { status: 'broken', line: 1, message: 'It is nested too deeply.' };
    }
  };
}
