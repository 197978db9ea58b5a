// What a symbol does besides giving a result, as far as reading it can tell.
import { type CodeSymbol, type Declaration, isSymbol } from '../../contracts/code-model.js';
import type { Effect } from '../../contracts/values.js';
import { qualify } from '../../graph/qualify.js';
import type { InputContext, OuterUse } from './context.js';
import { listReached } from './reached.js';
import { readUsages } from './shapes/usages.js';

export const gravestFirst = ['network', 'shell', 'process', 'machine', 'files'] as const;

/** The gravest effect that would outlast a test, or make it need something that it does not bring. */
export function findGravestEffect(
  context: InputContext,
  symbol: CodeSymbol,
): Exclude<Effect, 'chance'> | undefined {
  const effects = listReached(context, symbol).flatMap((node) => listEffects(context, node));
  return gravestFirst.find((effect) => effects.includes(effect));
}

/** Also where it does so through a path object that it was given. */
export function usesFiles(context: InputContext, symbol: CodeSymbol): boolean {
  const { target, values } = context;
  return listReached(context, symbol).some((node) => {
    if (listEffects(context, node).includes('files')) return true;
    if (node.kind === 'class') return false;
    const code = target.index.text(node.file)?.slice(node.span.start, node.span.end) ?? '';
    return values.fileAccess.usingCode.test(code);
  });
}

export function listEffects(context: InputContext, node: Declaration): Effect[] {
  return listOuterUses(context, node).flatMap(({ name }) => context.values.findEffect(name) ?? []);
}

export function listOuterUses(context: InputContext, node: Declaration): OuterUse[] {
  const uses = context.readings.outerUses.get(node) ?? readOuterUses(context, node);
  context.readings.outerUses.set(node, uses);
  return uses;
}

function readOuterUses(context: InputContext, { file, uses, span }: Declaration): OuterUse[] {
  const { graph } = context.target.index;
  const isOuter = (name: string) => {
    const found = graph.lookup(file, name);
    // A module that is imported with a fallback is also a variable.
    return (
      !found || (found.kind === 'variable' && found.file === file && qualify(graph, file, name) !== name)
    );
  };
  // An import inside a function makes a local variable.
  const isImported = (name: string) =>
    graph
      .file(file)
      ?.imports.some(
        ({ bindings, line }) =>
          line >= span.line && line <= span.endLine && bindings.some(({ local }) => local === name),
      );
  const used = uses
    .filter(({ path: [first = ''], local }) => isOuter(first) && (!local || isImported(first)))
    .map(({ path, call }) => ({ path, call, name: qualify(graph, file, path.join('.')) }));
  // A module that is loaded inside the code may be used without ever getting a name.
  const loaded = (graph.file(file)?.imports ?? []).filter(
    ({ line }) => line >= span.line && line <= span.endLine,
  );
  return [...used, ...loaded.map(({ specifier }) => ({ path: [], call: false, name: specifier }))];
}

/** Whether it, or a function that it uses, changes what the whole process shares. */
export function changesProcess(context: InputContext, symbol: CodeSymbol): boolean {
  const changes = (one: CodeSymbol) =>
    readUsages(context, one).some(
      ({ kind, at }) => kind === 'changed' && context.values.ambient.test(at.join('.')),
    );
  return listReached(context, symbol).filter(isSymbol).slice(0, 40).some(changes);
}

/** Whether it assigns to a variable of its module or its class, or changes one in place. */
export function changesModule(context: InputContext, symbol: CodeSymbol): boolean {
  const isShared = (name = '') =>
    (symbol.role === 'static' && /^(this|cls)$/.test(name)) ||
    (!symbol.parameters.some((one) => one.name === name) &&
      context.target.index.graph.lookup(symbol.file, name) !== undefined);
  return readUsages(context, symbol).some(({ kind, at }) => kind === 'changed' && isShared(at[0]));
}

/** Whether a method may change its receiver, by itself or through another method. */
export function changesState(context: InputContext, method: CodeSymbol): boolean {
  const isSibling = (node: Declaration) =>
    isSymbol(node) && node.parent === method.parent && node.role !== 'constructor';
  return listReached(context, method, isSibling)
    .filter(isSymbol)
    .some((one) => readUsages(context, one).some(({ kind, at }) => kind === 'changed' && at[0] === 'this'));
}
