// Checks that the folders of src/ import each other one way, types included. Biome finds the cycles between files.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** A folder imports only those on later lines. */
const layers = [
  ['cli'],
  ['serve'],
  ['report'],
  ['pipeline'],
  ['findings'],
  ['judge'],
  ['select', 'oracles'],
  ['generate', 'coverage'],
  ['gate'],
  ['runners'],
  ['services'],
  ['suite'],
  ['conventions', 'schema'],
  ['analyse', 'sandbox', 'providers', 'watch'],
  ['state'],
  ['languages'],
  ['graph'],
  ['project'],
  ['contracts'],
];

/** The languages that build on another. */
const buildsOn = { kotlin: 'java', scala: 'java', cpp: 'c' };

const relativeImport = /(?:^(?:import|export|\}).* from |\bimport\()'(\.[^']+)'/gm;

const problems = [];
for (const entry of readdirSync('src', { recursive: true })) {
  const file = entry.replaceAll('\\', '/');
  if (!/\.(tsx?|mts)$/.test(file)) continue;
  for (const [, specifier] of readFileSync(`src/${file}`, 'utf8').matchAll(relativeImport)) {
    const imported = posix.join(posix.dirname(file), specifier);
    const problem = checkLayers(file, imported) ?? checkLanguages(file, imported);
    if (problem) problems.push(`src/${file} imports ${imported}: ${problem}`);
  }
}
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exit(1);

function checkLayers(file, imported) {
  const [from] = file.split('/');
  const [to] = imported.split('/');
  if (from === to) return undefined;
  const fromLayer = layers.findIndex((folders) => folders.includes(from));
  const toLayer = layers.findIndex((folders) => folders.includes(to));
  if (fromLayer < 0 || toLayer < 0) return 'a new folder needs its place in scripts/check-imports.mjs.';
  if (fromLayer >= toLayer) return `${to}/ is not below ${from}/. Move what they share to contracts/.`;
  return undefined;
}

function checkLanguages(file, imported) {
  const language = findLanguage(imported);
  if (!language || file === 'languages/registry.ts' || file.startsWith('runners/')) return undefined;
  const own = findLanguage(file);
  if (own === language || buildsOn[own] === language) return undefined;
  return 'only languages/registry.ts and the runners name a language.';
}

function findLanguage(file) {
  const [top, folder] = file.split('/');
  const isLanguage = top === 'languages' && existsSync(`src/languages/${folder}/index.ts`);
  return isLanguage ? folder : undefined;
}
