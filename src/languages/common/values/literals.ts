// The steps of reading and writing a literal that are the same in every language.
import type { ListForm, Value } from '../../../contracts/values.js';

/** The plain values of the variables that a piece of code has assigned so far. */
export type AssignedValues = Map<string, Value | undefined>;

export function negate(value: Value | undefined): Value | undefined {
  return value?.kind === 'number' ? { ...value, value: -value.value } : undefined;
}

/** Nothing if an item is missing. */
export function completeList(items: (Value | undefined)[], form: ListForm): Value | undefined {
  return items.every((item) => item !== undefined) ? { kind: 'list', form, items } : undefined;
}

/** Nothing if a key or a value is missing. */
export function completeMap(entries: (Value | undefined)[][]): Value | undefined {
  const isComplete = entries.every((entry): entry is [Value, Value] => Boolean(entry[0] && entry[1]));
  return isComplete ? { kind: 'map', form: 'plain', entries } : undefined;
}

/** A long text is written as a short one that is filled up, by the method that `methods` names for that side. */
export function writeText(
  text: string,
  quote: (text: string) => string,
  methods: { start: string; end: string },
): string {
  const padding = findPadding(text);
  if (!padding) return quote(text);
  return `${quote(padding.core)}.${methods[padding.side]}(${text.length}, ${quote('a')})`;
}

const invisibleCharacter = /[\p{Cf}\p{Cc}\u2028\u2029]/gu;

/** In double quotes, with each character that a reader would not see as the escape for its code in hex. */
export function quoteVisibly(text: string, writeEscape: (hex: string) => string): string {
  return JSON.stringify(text).replace(invisibleCharacter, (character) =>
    writeEscape((character.codePointAt(0) ?? 0).toString(16)),
  );
}

/** For a variable whose own name is taken by the language. The number that sets it apart stays. */
export const writeFallbackName = (words: string[]): string =>
  `subject${words.at(-1)?.replace(/\D/g, '') ?? ''}`;

const shortestFilling = 30;

/** A long text as a shorter one that is filled up with the letter a, if that is how it begins or ends. */
function findPadding(text: string): { core: string; side: 'start' | 'end' } | undefined {
  // Languages count the length of other characters in different ways.
  if (text.length < shortestFilling || /[^ -~]/.test(text)) return undefined;
  const letters = [...text];
  const end = letters.findLastIndex((letter) => letter !== 'a') + 1;
  if (text.length - end >= shortestFilling) return { core: text.slice(0, end), side: 'end' };
  const start = letters.findIndex((letter) => letter !== 'a');
  return start >= shortestFilling ? { core: text.slice(start), side: 'start' } : undefined;
}
