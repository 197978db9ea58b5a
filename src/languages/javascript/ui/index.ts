// React's components and hooks, Vue's composables, and the stores of Zustand and Pinia.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Ui, UiContext, UiSubject } from '../../../contracts/ui.js';
import { hasDependency } from '../web/names.js';
import { listComponentStagings, listHookStagings, listZustandStagings } from './react.js';
import { findAnswerType, findMethod, readCode, withPropsType } from './read-subject.js';
import type { Staging } from './staging.js';
import { listComposableStagings, listPiniaStagings } from './vue.js';
import { toMount } from './write-scene.js';

/** `export const useCart = create<Cart>()(`, `export const cartStore = createStore(` */
const zustandStore = /= ?create(Store)?[<(]/;
const piniaStore = /= ?defineStore[<(]/;
const holdsJsx = /<\/[\w.]*>|\/>/;

export const ui: Ui = {
  mayBeSubject: ({ kind, async, ownName, signature }) =>
    kind === 'function' &&
    !async &&
    (/^(use[A-Z]|[A-Z][a-z]|default$)/.test(ownName) ||
      zustandStore.test(signature) ||
      piniaStore.test(signature)),
  findSubject(context, symbol) {
    // The tests use the runner's own mock functions.
    const hasMocks = ['vitest', 'jest'].includes(context.placement.dialect.framework);
    const reached = hasMocks ? context.reach(symbol) : undefined;
    const found = reached && classify(context, symbol, reached.reference);
    if (!found) return undefined;
    const { kind, stagings } = found;
    const inputs = { component: withPropsType(symbol), hook: symbol, store: { ...symbol, parameters: [] } };
    return {
      kind,
      name: reached.reference,
      inputs: inputs[kind],
      mounts: stagings.map((staging) => toMount(context, symbol, reached.imports, staging)),
      findMethod: (name) => findMethod(context, symbol, name),
      answer: findAnswerType(context, symbol),
    };
  },
  // One probe with a wrong argument must not keep ts-jest from running the others.
  probeHeader: '@ts-nocheck',
  lacksDocument: /\b(document|window) is not defined|global document has to be available/,
};

function classify(
  context: UiContext,
  symbol: CodeSymbol,
  reference: string,
): { kind: UiSubject['kind']; stagings: Staging[] } | undefined {
  const has = (name: string) => hasDependency(context.root, symbol.file, name);
  if (has('pinia') && piniaStore.test(symbol.signature))
    return { kind: 'store', stagings: listPiniaStagings(context, symbol, reference) };
  if (has('zustand') && zustandStore.test(symbol.signature))
    return { kind: 'store', stagings: listZustandStagings(reference) };
  const isHook = /(^|\.)use[A-Z]\w*$/.test(reference);
  if (isHook && has('vue') && (!has('react') || reachesVue(context, symbol)))
    return { kind: 'hook', stagings: listComposableStagings(context, symbol, reference) };
  if (!has('@testing-library/react')) return undefined;
  if (isHook) return { kind: 'hook', stagings: listHookStagings(context, symbol, reference) };
  const isComponent =
    /^([A-Z][a-z]\w*|default)$/.test(symbol.ownName) && holdsJsx.test(readCode(context, symbol));
  return isComponent
    ? { kind: 'component', stagings: listComponentStagings(context, symbol, reference) }
    : undefined;
}

function reachesVue({ files, listReached }: UiContext, symbol: CodeSymbol): boolean {
  const reached = new Set(listReached(symbol).map(({ file }) => file));
  const imports = files().flatMap((file) => (reached.has(file.path) ? file.imports : []));
  return imports.some(({ specifier }) => /^(vue|vue-router|pinia)$/.test(specifier));
}
