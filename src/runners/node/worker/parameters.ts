const mostParameters = 6;

/** The names of a function's parameters, as far as its text shows them. Nothing for any other value, or a class. */
export function parametersOf(value: unknown): string[] | undefined {
  if (typeof value !== 'function') return undefined;
  const text = Function.prototype.toString.call(value).slice(0, 2000);
  if (text.startsWith('class')) return undefined;
  const [, alone, listed = ''] = /^(?:async )?([\w$]+) ?=>|\(([^)]{0,200})/.exec(text) ?? [];
  const names = (alone ?? listed).split(',').map((part) => part.trim());
  const count = Math.min(
    value.length || Number(/\.\.\./.test(listed) || /\barguments\b/.test(text)),
    mostParameters,
  );
  return Array.from({ length: count }, (_, at) =>
    /^[\w$]+$/.test(names[at] ?? '') ? (names[at] as string) : `value${at || ''}`,
  );
}
