// The aliases that no tsconfig need have: those in the settings of Vite and vitest, and those that SvelteKit and Nuxt
// bring. The settings are read as text, since a restart loads no parser and project code runs only in the sandbox.
import { join } from 'node:path';
import { ancestorFolders } from '../../../project/folders.js';
import { readSettings } from '../../../project/settings-file.js';
import { memoize } from '../../common/memoize.js';
import { joinPath } from '../../paths.js';

/** A name, and the path that it stands for, from the folder of the settings. */
type Alias = [name: string, target: string];

/** Each tool that has a `<tool>.config.*`, with the aliases that it has by itself. */
const tools: Record<string, Alias[]> = {
  vitest: [],
  vite: [],
  svelte: [['$lib', 'src/lib']],
  nuxt: [
    ['~~', '.'],
    ['@@', '.'],
    ['~', 'app'],
    ['~', '.'],
    ['@', 'app'],
    ['@', '.'],
  ],
};
const configExtensions = ['ts', 'js', 'mts', 'mjs'];

/** A comment, a key (`src:` or `'@':`), a quoted text, or a bracket. */
const token = /\/\/.*|(?:(?<word>[\w$]+)|['"](?<key>[^'"\n]*)['"])\s*:|['"](?<text>[^'"\n]*)['"]|[[\]{}]/g;

/** The finder gives the project paths that a specifier may stand for, the likeliest first. */
export function createAliasFinder(root: string): (from: string, specifier: string) => string[] {
  const listAliases = memoize((folder: string) => readAliases(join(root, folder)));
  return (from, specifier) => {
    if (specifier.startsWith('.')) return [];
    return ancestorFolders(from).flatMap((folder) =>
      listAliases(folder)
        .filter(([name]) => specifier === name || specifier.startsWith(`${name}/`))
        .map(([name, target]) => joinPath(folder, target, specifier.slice(name.length))),
    );
  };
}

function readAliases(folder: string): Alias[] {
  const aliases: Alias[] = [];
  for (const [tool, builtIn] of Object.entries(tools)) {
    for (const extension of configExtensions) {
      const text = readSettings(join(folder, `${tool}.config.${extension}`));
      if (text !== undefined) aliases.push(...findAliases(text), ...builtIn);
    }
  }
  return aliases;
}

/** Reads `alias: { '@': resolve(__dirname, 'src') }` and `alias: [{ find: '@', replacement: '/src' }]`. */
function findAliases(settings: string): Alias[] {
  const aliases: Alias[] = [];
  for (const { index, 0: head } of settings.matchAll(/\balias\s*[:=]\s*(?=[[{])/g)) {
    let sought: string | undefined;
    for (const { key, texts } of listEntries(settings.slice(index + head.length))) {
      const name = key === 'replacement' ? sought : key;
      if (key === 'find') sought = texts[0];
      else if (name && texts.length > 0) aliases.push([name.replace(/\/$/, ''), joinPath(...texts)]);
    }
  }
  return aliases;
}

/** The keys in the object or list that the code starts with, each with the quoted texts of its value. */
function listEntries(code: string): { key: string; texts: string[] }[] {
  const entries: { key: string; texts: string[] }[] = [];
  let depth = 0;
  for (const { 0: found, groups = {} } of code.matchAll(token)) {
    const key = groups.word ?? groups.key;
    if (key !== undefined) entries.push({ key, texts: [] });
    else if (groups.text !== undefined) entries.at(-1)?.texts.push(groups.text);
    else if (found === '{' || found === '[') depth++;
    else if (found === '}' || found === ']') depth--;
    if (depth === 0) break;
  }
  return entries;
}
