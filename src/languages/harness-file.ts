import { readFileSync } from 'node:fs';
import { shipped } from '../project/shipped.js';

/** The support code in `<language>/web/harnesses/`, with its `$NAME`s filled in. A line that is left empty goes. */
export function harnessFile(language: string, name: string, parts: Record<string, string>): string {
  return readFileSync(shipped(`languages/${language}/web/harnesses/${name}.txt`), 'utf8')
    .replace(/\$([A-Z]+)\b/g, (_, key: string) => parts[key] ?? '')
    .replace(/^ +\n/gm, '')
    .trim();
}
