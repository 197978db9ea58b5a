// JSON with comments and closing commas, as TypeScript and Deno configure themselves.
import { join } from 'node:path';
import { isTest, isTsconfig } from './file-kinds.js';
import { readSettings } from './settings-file.js';

const quoted = /"(?:[^"\\\n]|\\.)*"/.source;
const comments = new RegExp(`(${quoted})|//[^\\n]*|/\\*[^]*?(?:\\*/|$)`, 'g');
const lastCommas = new RegExp(`(${quoted})|,(?=\\s*[\\]}])`, 'g');

/** A file with nothing but comments is an empty object. */
export function toPlainJson(text: string): string {
  return text.replace(comments, '$1').replace(lastCommas, '$1').trim() || '{}';
}

/** A warning, if the file is a tsconfig of the project's own that does not parse. */
export function explainBrokenTsconfig(root: string, path: string): string | undefined {
  if (!isTsconfig(path) || isTest(path)) return undefined;
  try {
    JSON.parse(toPlainJson(readSettings(join(root, path)) ?? ''));
    return undefined;
  } catch {
    return `${path} does not parse, so Ghost cannot follow the imports that need its \`paths\`, and may miss tests.\nMend its syntax: \`npx tsc --noEmit -p ${path}\` names the line.`;
  }
}
