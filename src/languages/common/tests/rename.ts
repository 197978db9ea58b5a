// Chooses names that the code around does not use.

/** Strings and comments count too: a name that is avoided needlessly costs nothing. */
export function wordsOf(...code: string[]): Set<string> {
  return new Set(code.join(' ').match(/[\p{ID_Continue}$]+/gu));
}

export function freshName(
  name: string,
  taken: Set<string>,
  numbered: (name: string, count: number) => string,
): string {
  let fresh = name;
  for (let count = 2; taken.has(fresh); count++) fresh = numbered(name, count);
  return fresh;
}

export function capitalise(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
