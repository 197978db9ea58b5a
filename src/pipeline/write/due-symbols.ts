// Which of a file's symbols need tests written.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { findReadmeBlocks } from '../../generate/examples/readme.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { shortHash } from '../../project/hash.js';
import { readWritten } from '../../state/written.js';
import type { OwnTest } from '../../suite/suite.js';

export interface WantedSymbols {
  /** Qualified names; all of the file's symbols if missing. A class stands for its methods too. */
  symbols?: string[];
  force?: boolean;
  /** Those that the suite covers wholly. If none of its tests is Ghost's, such a symbol only has its examples tried. */
  covered?: ReadonlySet<string>;
}

/** The symbols that need the write lane's work, or why there are none. */
export async function findDueSymbols(
  context: SourceContext,
  own: OwnTest[],
  wanted: WantedSymbols,
): Promise<CodeSymbol[] | string> {
  const { source, runEnvironment, handlers } = context;
  const { force } = wanted;
  const asked = source.symbols.filter((symbol) => isWanted(symbol, wanted));
  if (asked.length === 0)
    return source.symbols.length === 0 ? 'it defines no function or class' : 'no function or class changed';
  const exported = asked.filter(({ access, name }) => access || handlers?.has(name));
  const findObstacle = ({ name }: CodeSymbol) => {
    const way = context.placement.ways?.[name];
    return typeof way === 'string' ? way : undefined;
  };
  const reachable = exported.filter((symbol) => !findObstacle(symbol));
  if (reachable.length === 0)
    return asked.map(findObstacle).find(Boolean) ?? 'nothing in it that could be tested is exported';
  const written = reachable.filter(({ stub }) => !stub);
  if (written.length === 0) return 'the body is still a stub';
  const done = await readWritten(runEnvironment.project.root, source.path);
  const due = written.filter((symbol) => {
    const last = done[symbol.name];
    const stamp = stampSymbol(context, symbol);
    if (last?.stamp === markCovered(stamp) && needsOnlyExamples(symbol, own, wanted)) return false;
    return (
      force || last?.stamp !== stamp || (last.tested && !own.some((test) => test.symbol === symbol.name))
    );
  });
  return due.length > 0 ? due : 'its tests are up to date';
}

export function isWanted({ name, parent }: CodeSymbol, { symbols: names }: WantedSymbols): boolean {
  return !names || names.includes(name) || names.includes(parent ?? '');
}

/** Whether only its examples are tried, since the person's tests cover it. */
export function needsOnlyExamples(
  { name }: CodeSymbol,
  own: OwnTest[],
  { covered, force }: WantedSymbols,
): boolean {
  return Boolean(covered?.has(name)) && !force && !own.some(({ symbol }) => symbol === name);
}

/** It stands only for as long as the symbol is covered. */
export const markCovered = (stamp: string): string => `covered ${stamp}`;

/** Changes when the tests that a symbol deserves may change: with its code, its docs and the README, what it uses, or the model. */
export function stampSymbol(context: SourceContext, symbol: CodeSymbol): string {
  const { index, source, runEnvironment, placement } = context;
  const { provider, model = '' } = runEnvironment.project.config.ai;
  const near = listTransitiveUses(index.graph, symbol).filter(({ file }) => file === source.path);
  return shortHash(
    provider,
    model,
    placement.testFile,
    symbol.docsHash,
    ...findReadmeBlocks(context, symbol.ownName).flatMap(({ lines }) => lines),
    ...near.map(({ codeHash }) => codeHash),
  );
}
