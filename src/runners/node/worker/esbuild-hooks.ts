// Node's module hooks, which give tsx the stand-in of esbuild.ts.

import type { InitializeHook, ResolveHook } from 'node:module';

// For each of tsx's two imports of esbuild, Node would search the text for the names of exports, and then optimise
// that search: a third of a worker's start.

let tsxFolder: string;

export const initialize: InitializeHook<string> = (tsx) => {
  tsxFolder = new URL('.', tsx).href;
};

export const resolve: ResolveHook = (specifier, context, next) =>
  specifier === 'esbuild' && context.parentURL?.startsWith(tsxFolder)
    ? { url: new URL('./esbuild.js', import.meta.url).href, shortCircuit: true }
    : next(specifier, context);
