// JSON with comments and closing commas, as TypeScript and Deno configure themselves.
import { join, posix } from 'node:path';
import { isTest, isTsconfig } from './file-kinds.js';
import { readSettings } from './settings-file.js';

const quoted = /"(?:[^"\\\n]|\\.)*"/.source;
const comments = new RegExp(`(${quoted})|//[^\\n]*|/\\*[^]*?(?:\\*/|$)`, 'g');
const lastCommas = new RegExp(`(${quoted})|,(?=\\s*[\\]}])`, 'g');

/** A file with nothing but comments is an empty object. */
export function toPlainJson(text: string): string {
  return text.replace(comments, '$1').replace(lastCommas, '$1').trim() || '{}';
}

/** A warning, if the file is a tsconfig of the project's own that does not parse, or extends one. */
export function explainBrokenTsconfig(root: string, path: string): string | undefined {
  const broken = isTsconfig(path) && !isTest(path) ? findUnparsed(root, path) : undefined;
  return (
    broken &&
    `${broken} does not parse, so Ghost cannot follow the imports that need its \`paths\`, and may miss tests.\nMend its syntax: \`npx tsc --noEmit -p ${broken}\` names the line.`
  );
}

/** A base in the project may have any name, such as `configs/base.json`. */
function findUnparsed(root: string, tsconfig: string): string | undefined {
  const paths = new Set([tsconfig]);
  for (const path of paths) {
    let bases: unknown[];
    try {
      bases = [JSON.parse(toPlainJson(readSettings(join(root, path)) ?? ''))?.extends].flat();
    } catch {
      return path;
    }
    for (const base of bases) {
      if (typeof base === 'string' && base.startsWith('.'))
        paths.add(posix.join(posix.dirname(path), base.endsWith('.json') ? base : `${base}.json`));
    }
  }
  return undefined;
}
