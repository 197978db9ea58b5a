import { modelFrom } from '../common/language.js';
import { matched, routesBy } from '../common/routes.js';
import type { ReadLanguage } from '../contract/language.js';

const route =
  /\.(?:Handle(?:Func)?|(?<method>GET|POST|PUT|PATCH|DELETE|Get|Post|Put|Patch|Delete))\("(?:(?<inPath>[A-Z]+) )?(?<path>\/[^"\n]*)", ?(?<handler>[\w.]+)\)/g;

export const go: ReadLanguage = {
  id: 'go',
  title: 'Go',
  names: ['go', 'golang'],
  extensions: ['.go'],
  ...modelFrom(() => import('./shape.js')),
  ignores: /(^|\/)(vendor|testdata)\//,
  resolver: async () => (await import('./resolver.js')).createResolver,
  mayServe: ({ imports }) =>
    imports.some(({ specifier }) => /^net\/http$|\/(gin|echo|chi)(\/v\d+)?$/.test(specifier)),
  web: routesBy('go', (_file, text) => matched(text, route)),
};
