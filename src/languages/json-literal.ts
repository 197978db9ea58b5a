import type { Json } from '../contracts/web.js';

interface Spelling {
  text(value: string): string;
  key(name: string): string;
  /** For null, true and false. */
  constant(value: null | boolean): string;
  padding: string;
}

/** JSON as source text. */
export function jsonLiteral(value: Json, spelling: Spelling): string {
  if (typeof value === 'string') return spelling.text(value);
  if (typeof value === 'number') return String(value);
  if (value === null || typeof value === 'boolean') return spelling.constant(value);
  if (Array.isArray(value)) return `[${value.map((item) => jsonLiteral(item, spelling)).join(', ')}]`;
  const fields = Object.entries(value).map(
    ([name, item]) => `${spelling.key(name)}: ${jsonLiteral(item, spelling)}`,
  );
  return fields.length === 0 ? '{}' : `{${spelling.padding}${fields.join(', ')}${spelling.padding}}`;
}
