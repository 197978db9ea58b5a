// Finds the project's HTTP routes, and the symbols that answer them.
import type { FileModel } from '../contracts/code-model.js';
import type { Route, Routing } from '../contracts/routes.js';
import { linkRoutes } from '../graph/link-routes.js';
import { findReadLanguage } from '../languages/registry.js';
import type { CodeIndex } from './code-index.js';

/** Such as `app.get('/`. */
const declaresRoute = /\.(get|post|put|patch|delete|all|route)\(\s{0,40}['"`]\//;

/** A model stands for one version of its file. */
const readings = new WeakMap<FileModel, Routing | undefined>();

/** A project with no web framework costs one look at each file's imports. */
export async function findRoutes(root: string, index: CodeIndex): Promise<Route[]> {
  const sources = index.graph.files().filter(({ test }) => !test);
  const serving = new Set(
    sources
      .filter((model) => findReadLanguage(model.path)?.mayServe?.(model))
      .map(({ language }) => language),
  );
  const files = new Map<string, Routing>();
  for (const model of sources.filter(({ language }) => serving.has(language))) {
    const routing = await readRouting(root, index, model);
    if (routing) files.set(model.path, routing);
  }
  return linkRoutes(index.graph, files, (file) => index.text(file) ?? '');
}

/** The symbols of a file that are not exported, and that tests reach through a route all the same. */
export async function findPrivateHandlers(
  root: string,
  index: CodeIndex,
  model: FileModel,
): Promise<Set<string>> {
  const mayHave =
    model.symbols.some(({ access }) => !access) && declaresRoute.test(index.text(model.path) ?? '');
  const routing = mayHave ? await readRouting(root, index, model) : undefined;
  return new Set(routing?.routes.map(({ handler }) => handler));
}

async function readRouting(root: string, index: CodeIndex, model: FileModel): Promise<Routing | undefined> {
  if (!readings.has(model)) {
    const web = await findReadLanguage(model.path)?.web?.();
    readings.set(model, web?.readRouting(root, model, index.text(model.path) ?? ''));
  }
  return readings.get(model);
}
