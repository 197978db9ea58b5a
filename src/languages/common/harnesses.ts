// What the languages' web harnesses are written with.
import { readFileSync } from 'node:fs';
import { type Declaration, isSymbol } from '../../contracts/code-model.js';
import type { Reference } from '../../contracts/values.js';
import type { Json } from '../../contracts/web.js';
import { shipped } from '../../project/shipped.js';

/** The support code in `<language>/web/harnesses/`, with its `$NAME`s filled in. A line that is left empty goes. */
export function fillHarnessFile(language: string, name: string, parts: Record<string, string>): string {
  return readFileSync(shipped(`languages/${language}/web/harnesses/${name}.txt`), 'utf8')
    .replace(/\$([A-Z]+)\b/g, (_, key: string) => parts[key] ?? '')
    .replace(/^ +\n/gm, '')
    .trim();
}

interface JsonSpelling {
  text(value: string): string;
  key(name: string): string;
  /** For null, true and false. */
  constant(value: null | boolean): string;
  padding: string;
}

/** JSON as source text. */
export function jsonLiteral(value: Json, spelling: JsonSpelling): string {
  if (typeof value === 'string') return spelling.text(value);
  if (typeof value === 'number') return String(value);
  if (value === null || typeof value === 'boolean') return spelling.constant(value);
  if (Array.isArray(value)) return `[${value.map((item) => jsonLiteral(item, spelling)).join(', ')}]`;
  const fields = Object.entries(value).map(
    ([name, item]) => `${spelling.key(name)}: ${jsonLiteral(item, spelling)}`,
  );
  return fields.length === 0 ? '{}' : `{${spelling.padding}${fields.join(', ')}${spelling.padding}}`;
}

/** An application or a router as a test reaches it. A factory is called, if that takes no argument. */
export function callIfFactory(declared: Declaration, reached: Reference | undefined): Reference | undefined {
  if (!reached || !isSymbol(declared)) return reached;
  if (declared.parameters.some(({ optional }) => !optional)) return undefined;
  return { ...reached, reference: `${reached.reference}()` };
}
