// Turns the text that an error's message must hold into a regular expression, and back.

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Nothing if the pattern matches more than one text. */
export function readPlainPattern(pattern: string): string | undefined {
  const isPlain = /^(\\[^\w\s]|[^\\^$.*+?()[\]{}|])+$/.test(pattern);
  return isPlain ? pattern.replace(/\\(.)/g, '$1') : undefined;
}
