import { createRequire } from 'node:module';

/** Stands for ts-morph, as in the built command: to import it takes three times as long as to require it. */
export const { ts } = createRequire(import.meta.url)('ts-morph');
