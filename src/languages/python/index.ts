import type { Language } from '../../contracts/language.js';

export const python: Language = {
  id: 'python',
  title: 'Python',
  names: ['python', 'py'],
  frameworks: ['pytest', 'unittest'],
  extensions: ['.py'],
  mayServe: ({ imports }) =>
    imports.some(({ specifier }) => /^(fastapi|flask|django\.urls)$/.test(specifier)),
  settings:
    /(^|\/)(setup\.(py|cfg)|manage\.py|pyproject\.toml|\.?pytest\.(ini|toml)|tox\.ini|Pipfile|requirements[^/]*\.txt|(uv|poetry|Pipfile|pdm)\.lock|\.python-version|pyvenv\.cfg)$/,
  loadsByName,
  probesEverySymbol: true,
  analysis: async () => (await import('./analysis/index.js')).analysis,
  resolver: async () => (await import('./analysis/resolver.js')).createResolver,
  live: async () => (await import('./live/index.js')).live,
  testSyntax: async () => (await import('./tests/index.js')).testSyntax,
  probes: async () => (await import('./probes/index.js')).probes,
  values: async () => (await import('./values/index.js')).values,
  scripts: async () => (await import('./tests/script-syntax.js')).scripts,
  comments: async () => (await import('./comments.js')).findComments,
  examples: async () => (await import('./examples.js')).examples,
  conventions: async () => (await import('./conventions.js')).conventions,
  state: async () => (await import('./state/index.js')).state,
  scenarios: async () => (await import('./scenarios/index.js')).scenarios,
  web: async () => (await import('./web/index.js')).web,
};

// Signs that code reaches other code by no import that the graph can follow.

const computedImport =
  /\b(?:import_module|import_string|__import__|spec_from_file_location|autodiscover\w*)\(/;
const runsModules = /\brunpy\b|\bsys\.executable\b/;
/** Django finds models, commands, template tags and middleware through its settings. */
const usesDjango = /^(?:from|import) (?:django|rest_framework)\b/m;

function loadsByName(text: string, isTest: boolean): boolean {
  if (isTest && /\bsubprocess\b/.test(text)) return true;
  return [computedImport, runsModules, usesDjango].some((sign) => sign.test(text));
}
