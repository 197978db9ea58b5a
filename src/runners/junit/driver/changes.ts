import type { Facts, Source } from './source.js';

/** One compilation of a unit. Paths of sources are from the root, and those of classes from the output folder. */
export interface Compiled {
  own: Map<string, Facts>;
  /** The sources of the other units on its class path. */
  upstream: Map<string, Facts>;
  classes: Map<string, { origin: string; bytes: Buffer }>;
}

export interface Sources {
  own: Map<string, Source>;
  upstream: Map<string, Source>;
}

/** The own files to compile again since `before`, or nothing if it must be all of them. */
export function dirtySince(before: Compiled, { own, upstream }: Sources): Set<Source> | undefined {
  const [earlier, now] = [new Map([...before.upstream, ...before.own]), new Map([...upstream, ...own])];
  const dirty = new Set(
    [...own].flatMap(([path, source]) => (before.own.get(path)?.hash === source.hash ? [] : source)),
  );
  const reached = new Set<string>();
  const factsOf = (path: string) =>
    [earlier.get(path) ?? [], now.get(path)?.facts(earlier.get(path)) ?? []].flat();
  let level = [...new Set([...earlier.keys(), ...now.keys()])].filter((path) => {
    const [first, second] = factsOf(path);
    return first?.outline !== second?.outline;
  });
  // A type can reach a file that never names it, but only through a file that does.
  while (level.length > 0) {
    const facts = level.flatMap(factsOf);
    if (facts.some(({ names }) => !names)) return undefined;
    for (const path of level) reached.add(path);
    const names = [...new Set(facts.flatMap(({ names = [] }) => names))].map((name) =>
      name.replace(/[$`]/g, '[$&]'),
    );
    const mention = new RegExp(`(?<![\\w$])(?:${names.join('|')})(?!\\w)`);
    level = [...now].flatMap(([path, { text }]) =>
      names.length > 0 && !reached.has(path) && mention.test(text) ? path : [],
    );
  }
  for (const path of reached) if (own.has(path)) dirty.add(own.get(path) as Source);
  // Two files of one name in one package cannot be told apart by their classes.
  const origins = new Set([...[...dirty].map(({ origin }) => origin), ...goneSince(before, own)]);
  return new Set([...own.values()].filter(({ origin }) => origins.has(origin)));
}

export const goneSince = (before: Compiled, own: Sources['own']): string[] =>
  [...before.own].flatMap(([path, { origin }]) => (own.has(path) ? [] : origin));
