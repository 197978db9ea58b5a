// The part of a prompt that describes a route.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { buildCallTree, listUsed } from '../../graph/callees.js';
import { readTables, touches } from '../../schema/tables.js';
import type { GeneratorContext } from '../generator.js';
import { readDeclaration } from '../web/bodies.js';
import { allotTokens, clip, fenceCode, fitParts } from './prompt.js';

const read = new WeakMap<SourceContext['placement'], ReturnType<typeof readTables>>();

/** Read once for each source file that is being worked on. */
function loadTables({ placement, runEnvironment, index }: SourceContext): ReturnType<typeof readTables> {
  const tables = read.get(placement) ?? readTables(runEnvironment.project, index);
  read.set(placement, tables);
  return tables;
}

/** For a symbol that answers a route, whose prompt would have had them. */
export async function warnOfUnreadTables(
  context: SourceContext,
  symbol: CodeSymbol,
  emitOnce: GeneratorContext['emitOnce'],
): Promise<void> {
  const problem = context.served?.get(symbol.name)?.routes[0] && (await loadTables(context)).problem;
  if (problem) emitOnce({ type: 'notice', message: problem });
}

/** The routes that a symbol answers, with their call tree and tables. Its models are among its definitions. */
export async function describeRoutes(context: SourceContext, symbol: CodeSymbol): Promise<string> {
  const { index, served } = context;
  const routes = served?.get(symbol.name)?.routes ?? [];
  if (routes.length === 0) return '';
  const handlers = [...new Set(routes.map(({ handler }) => handler))];
  const tree = handlers
    .flatMap((one) => buildCallTree(index.graph, one))
    .filter((one) => !index.scope.private(one.symbol.file));
  const calls = tree.map(
    ({ symbol: { signature, name }, depth }) => `${'  '.repeat(depth)}${depth > 0 ? signature : name}`,
  );
  const involved = tree.flatMap((one) => [
    one.symbol,
    ...listUsed(index.graph, one.symbol).filter(({ kind }) => kind === 'class' || kind === 'variable'),
  ]);
  const code = [...new Set(involved)].map((one) => readDeclaration(index, one)).join('\n');
  const touched = (await loadTables(context)).tables.filter((table) => touches(code, table));
  const tokens = allotTokens(context, 'route');
  const tables = fitParts(
    0.7 * tokens,
    touched.map(({ statements }) => clip(statements.join('\n'), 0.5 * tokens)),
  );
  return [
    `It answers ${routes
      .slice(0, 12)
      .map(({ method, path }) => `\`${method} ${path}\``)
      .join(', ')}.`,
    tree.length > handlers.length && `What it calls:\n${fenceCode(clip(calls.join('\n'), 0.3 * tokens))}`,
    tables.length > 0 && `The tables that it touches:\n${fenceCode(tables.join('\n'))}`,
  ]
    .filter(Boolean)
    .join('\n');
}
