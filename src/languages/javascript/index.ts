// JavaScript and TypeScript, with the components of Vue and Svelte.
import type { Language } from '../../contracts/language.js';
import { extensions } from './extensions.js';

/** `package.json`, lock files, `tsconfig.build.json`, `vitest.config.ts`, `.mocharc.yml` */
const settings =
  /(^|\/)(package(-lock)?\.json|pnpm-(workspace|lock)\.yaml|(yarn|bun|deno)\.lock|bun\.lockb|[jt]sconfig[^/]*\.json|\.mocharc[^/]*|\.taprc|deno\.jsonc?|bunfig\.toml|(svelte|nuxt)\.config\.\w+|(vitest|vite|jest|ava)[.-][^/]*(config|workspace)[^/]*)$/;

export const javascript: Language = {
  id: 'javascript',
  title: 'TypeScript and JavaScript',
  names: ['typescript', 'javascript', 'ts', 'js'],
  frameworks: ['vitest', 'jest', 'mocha', 'node:test', 'bun', 'deno'],
  extensions: [...extensions, '.vue', '.svelte'],
  settings,
  mayServe: ({ path, imports }) =>
    /(^|\/)(route\.\w+$|(server|pages)\/api\/|server\/routes\/)/.test(path) ||
    imports.some(({ specifier }) => /^(express|@nestjs\/common)$/.test(specifier)),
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
  ui: async () => (await import('./ui/index.js')).ui,
  web: async () => (await import('./web/index.js')).web,
};

/** `import(name)`, `require('./pages/' + name)` and the like, but not `require('./cart')`. */
const computedImport =
  /(?<![\w.$])(?:import|require)\(\s*(?!\s|\)|\/\*|(['"])[^'"\n]*\1\s*[,)]|`[^`$\n]*`\s*[,)])/;
const loadsMany = /import\.meta\.glob|require\.context|autoload/i;
const startsNode = /process\.execPath|\bfork\(|new Worker\(/;
const startsProgram = /child_process|\bexeca\b/;

/** Whether code reaches other code by no import that the graph can follow. */
function loadsByName(text: string, isTest: boolean): boolean {
  if (isTest && startsProgram.test(text)) return true;
  return [computedImport, loadsMany, startsNode].some((sign) => sign.test(text));
}
