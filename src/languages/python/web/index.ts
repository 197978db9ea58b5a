import type { Web } from '../../../contracts/web.js';
import { routeHarnesses } from './clients.js';
import { readRouting } from './routing.js';

export const web: Web = { readRouting: (_root, file, text) => readRouting(file, text), routeHarnesses };
