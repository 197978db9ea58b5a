// Matches files against the patterns in a runner's configuration.
import picomatch from 'picomatch';

export type Matcher = (file: string) => boolean;

/** A pattern that starts with `!` takes files away. One that is not valid matches nothing. */
export function globMatcher(patterns: string[]): Matcher {
  const compile = (list: string[]) => list.flatMap((glob) => attempt(() => picomatch(glob, { dot: true })));
  const isNegative = (pattern: string) => pattern.startsWith('!') && !pattern.startsWith('!(');
  const wanted = compile(patterns.filter((pattern) => !isNegative(pattern)));
  const unwanted = compile(patterns.filter(isNegative).map((pattern) => pattern.slice(1)));
  return (file) => wanted.some((matches) => matches(file)) && !unwanted.some((matches) => matches(file));
}

export function regexMatcher(patterns: string[]): Matcher {
  const expressions = patterns.flatMap((pattern) => attempt(() => new RegExp(pattern)));
  return (file) => expressions.some((expression) => expression.test(file));
}

/** The folder in front of each pattern's first wildcard, where it has one. */
export function findBaseFolders(patterns: string[]): string[] {
  return patterns
    .map((pattern) => picomatch.scan(pattern))
    .filter(({ base, isGlob, negated }) => isGlob && !negated && base)
    .map(({ base }) => base);
}

function attempt<T>(compile: () => T): T[] {
  try {
    return [compile()];
  } catch {
    return [];
  }
}
