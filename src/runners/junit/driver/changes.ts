// Decides which sources must be compiled again.
import type { Facts, JvmSource } from './source.js';

/** One compilation of a unit. Paths of sources are from the root, and those of classes from the output folder. */
export interface Compiled {
  own: Map<string, Facts>;
  /** The sources of the other units on its class path. */
  upstream: Map<string, Facts>;
  classes: Map<string, { origin: string; bytes: Buffer }>;
}

export interface Sources {
  own: Map<string, JvmSource>;
  upstream: Map<string, JvmSource>;
}

/** The own files to compile again since `before`, or nothing if it must be all of them. */
export function dirtySince(before: Compiled, { own, upstream }: Sources): Set<JvmSource> | undefined {
  const earlier = new Map([...before.upstream, ...before.own]);
  const now = new Map([...upstream, ...own]);
  const dirty = new Set(
    [...own].filter(([path, { hash }]) => before.own.get(path)?.hash !== hash).map(([, source]) => source),
  );
  const reached = new Set<string>();
  const listFacts = (path: string) =>
    [earlier.get(path) ?? [], now.get(path)?.facts(earlier.get(path)) ?? []].flat();
  let level = [...new Set([...earlier.keys(), ...now.keys()])].filter((path) => {
    const [first, second] = listFacts(path);
    return first?.outline !== second?.outline;
  });
  // A type can reach a file that never names it, but only through a file that does.
  while (level.length > 0) {
    const facts = level.flatMap(listFacts);
    if (facts.some(({ names }) => !names)) return undefined;
    for (const path of level) reached.add(path);
    const names = [...new Set(facts.flatMap(({ names = [] }) => names))].map((name) =>
      name.replace(/[$`]/g, '[$&]'),
    );
    const mention = new RegExp(`(?<![\\w$])(?:${names.join('|')})(?!\\w)`);
    level = [...now]
      .filter(([path, { text }]) => names.length > 0 && !reached.has(path) && mention.test(text))
      .map(([path]) => path);
  }
  for (const path of reached) if (own.has(path)) dirty.add(own.get(path) as JvmSource);
  // Two files of one name in one package cannot be told apart by their classes.
  const origins = new Set([...[...dirty].map(({ origin }) => origin), ...goneSince(before, own)]);
  return new Set([...own.values()].filter(({ origin }) => origins.has(origin)));
}

export const goneSince = (before: Compiled, own: Sources['own']): string[] =>
  [...before.own].filter(([path]) => !own.has(path)).map(([, { origin }]) => origin);
