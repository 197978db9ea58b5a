// One source file, with all that it takes to write and run tests for it.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { Language } from '../contracts/language.js';
import type { Route } from '../contracts/routes.js';
import type { RunEnvironment } from '../contracts/runner.js';
import type { Layer } from '../contracts/sandbox.js';
import type { Placement, TestCode, TestSyntax } from '../contracts/test-syntax.js';
import type { Harness } from '../contracts/web.js';
import type { CodeIndex } from './code-index.js';

export interface SourceContext {
  index: CodeIndex;
  source: FileModel;
  language: Language;
  syntax: TestSyntax;
  placement: Placement;
  runEnvironment: RunEnvironment;
  /** The symbols that are not exported, and answer a route. */
  handlers?: ReadonlySet<string>;
  /** By symbol, for those that tests reach through a framework. */
  served?: Map<string, Served>;
}

export interface Served extends Pick<Harness, 'imports' | 'support'> {
  routes: Route[];
  /** It is a component, a hook or a store, and its tests check only what was the same twice. */
  isMounted?: boolean;
  /** A test in the form that works. */
  example: TestCode;
}

export function withLayer(runEnvironment: RunEnvironment, layer: Layer): RunEnvironment {
  return { ...runEnvironment, layer: new Map([...(runEnvironment.layer ?? []), ...layer]) };
}

export function findTestableSymbol(
  { source, handlers }: Pick<SourceContext, 'source' | 'handlers'>,
  name: string,
): CodeSymbol | undefined {
  return source.symbols.find((symbol) => symbol.name === name && (symbol.access || handlers?.has(name)));
}
