// HTTP routes: as one file writes them, and as the graph joins them.
import type { CodeSymbol, Span, SymbolId } from './code-model.js';

/** Stands in a prefix for what this code gives. */
export const markConstant = (code: string): string => `«${code}»`;

/** An application, or a part of one that holds routes. */
export interface Router {
  file: string;
  /** Qualified, as `createApp.app` for a variable of that function. */
  name: string;
  framework: string;
  prefix: string;
  isApp?: boolean;
  /** The function that makes it. */
  factory?: string;
  /** Statements that the program runs on it before it serves. */
  setup?: string[];
}

/** Names are dotted, and as the file's code writes them inside the function `within`. */
interface Written {
  within?: string;
  router: string;
}

export interface WrittenRoute extends Written {
  /** In capitals. `ANY` leaves it to the handler. */
  method: string;
  /** With `{name}` for a parameter. */
  path: string;
  line: number;
  handler: string;
  /** Of a handler that is written in place, and is no symbol of its own. */
  code?: Span;
}

export interface RouterMount extends Written {
  /** A router by its name, or that of an imported module. */
  child: { name: string } | { specifier: string };
  prefix: string;
  /** The prefix stands in place of the child's own. */
  replaces?: boolean;
  /** The names of the middleware that may refuse a request on its way in. */
  guards?: string[];
}

/** What one file says of routes. */
export interface Routing {
  routers: Router[];
  routes: WrittenRoute[];
  mounts: RouterMount[];
}

export interface Route {
  framework: string;
  method: string;
  path: string;
  /** Where it is declared. */
  file: string;
  line: number;
  handler: CodeSymbol;
  /** In the handler's file. */
  code: Span;
  /** The symbol that its tests are for: the handler, or the function around it. */
  owner: CodeSymbol;
  /** The routers on the way to it, outermost first, each with the part of the path and the guards that are outside it. */
  routers: (Router & { outside: string; guards: SymbolId[] })[];
}
