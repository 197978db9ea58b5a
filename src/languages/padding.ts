// Lets a test write a long text as a short one that is padded.

const shortestFilling = 30;

/** A long text as a shorter one that is filled up with the letter a, if that is how it begins or ends. */
export function findPadding(text: string): { core: string; side: 'start' | 'end' } | undefined {
  // Languages count the length of other characters in different ways.
  if (text.length < shortestFilling || /[^ -~]/.test(text)) return undefined;
  const letters = [...text];
  const end = letters.findLastIndex((letter) => letter !== 'a') + 1;
  if (text.length - end >= shortestFilling) return { core: text.slice(0, end), side: 'end' };
  const start = letters.findIndex((letter) => letter !== 'a');
  return start >= shortestFilling ? { core: text.slice(start), side: 'start' } : undefined;
}
