// JavaScript's web frameworks.
import type { Routing } from '../../../contracts/routes.js';
import type { Web } from '../../../contracts/web.js';
import { parseSource } from '../syntax.js';
import { descendants } from '../tree.js';
import { expressHarnesses, readExpress } from './express.js';
import { nextHarnesses, nuxtHarnesses, readNext, readNuxt } from './file-routes.js';
import { nestHarnesses, readNest } from './nest.js';
import { componentHarnesses } from './react.js';
import { withSignIn } from './sign-in.js';

/** `'express'`, `router.get('/carts'` */
const mayUseExpress = /['"]express['"]|\.(get|post|put|patch|delete|all|route|use)\(\s{0,40}['"`]\//;

const harnesses = new Map([
  ['express', expressHarnesses],
  ['nest', nestHarnesses],
  ['next', nextHarnesses],
  ['nuxt', nuxtHarnesses],
]);

export const web: Web = {
  readRouting(root, file, text): Routing | undefined {
    const byPlace = readNext(root, file) ?? readNuxt(root, file);
    if (byPlace) return byPlace;
    const isNest = text.includes('@nestjs/');
    if (!isNest && !mayUseExpress.test(text)) return undefined;
    return (isNest ? readNest : readExpress)(file, descendants(parseSource(file.path, text)));
  },
  routeHarnesses: (context, route) =>
    withSignIn(context, route.file, harnesses.get(route.framework)?.(context, route) ?? []),
  componentHarnesses,
};
