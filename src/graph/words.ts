// Splits a name into its words.

const known = new Map<string, string[]>();
const mostKnown = 2000;

/** `maxRetryCount`, `max_retry_count` and `MAX_RETRY_COUNT` have the same words. A search asks for the same few many times. */
export function splitWords(name: string): readonly string[] {
  if (known.size > mostKnown) known.clear();
  const words = known.get(name) ?? split(name);
  known.set(name, words);
  return words;
}

function split(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2').replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2');
  return spaced.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}
