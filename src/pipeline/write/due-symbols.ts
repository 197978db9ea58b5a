import { readmeBlocks } from '../../generate/builtin/examples/readme.js';
import type { CodeSymbol } from '../../graph/model.js';
import { reachOf } from '../../graph/reach.js';
import { hashOf } from '../../project/hash.js';
import type { Site } from '../../run/site.js';
import { readWritten } from '../../state/written.js';
import type { OwnTest } from '../../suite/suite.js';

export interface Wanted {
  /** Qualified names; all of the file's symbols if missing. A class stands for its methods too. */
  symbols?: string[];
  force?: boolean;
  /** Those that the suite covers wholly. If none of its tests is Ghost's, such a symbol only has its examples tried. */
  covered?: ReadonlySet<string>;
}

/** The symbols that need the write lane's work, or why there are none. */
export async function dueSymbols(site: Site, own: OwnTest[], wanted: Wanted): Promise<CodeSymbol[] | string> {
  const { source, workplace, handlers } = site;
  const { symbols: names, force } = wanted;
  const asked = source.symbols.filter(
    ({ name, parent }) => !names || names.includes(name) || names.includes(parent ?? ''),
  );
  if (asked.length === 0)
    return source.symbols.length === 0 ? 'it defines no function or class' : 'no function or class changed';
  const exported = asked.filter(({ access, name }) => access || handlers?.has(name));
  const obstacleOf = ({ name }: CodeSymbol) =>
    [site.placement.ways?.[name]].find((way) => typeof way === 'string');
  const reachable = exported.filter((symbol) => !obstacleOf(symbol));
  if (reachable.length === 0)
    return asked.map(obstacleOf).find(Boolean) ?? 'nothing in it that could be tested is exported';
  const written = reachable.filter(({ stub }) => !stub);
  if (written.length === 0) return 'the body is still a stub';
  const done = await readWritten(workplace.project.root, source.path);
  const due = written.filter((symbol) => {
    const last = done[symbol.name];
    const stamp = stampOf(site, symbol);
    if (last?.stamp === lightStamp(stamp) && isLight(symbol, own, wanted)) return false;
    return (
      force || last?.stamp !== stamp || (last.tested && !own.some((test) => test.symbol === symbol.name))
    );
  });
  return due.length > 0 ? due : 'its tests are up to date';
}

export function isLight({ name }: CodeSymbol, own: OwnTest[], { covered, force }: Wanted): boolean {
  return Boolean(covered?.has(name)) && !force && !own.some(({ symbol }) => symbol === name);
}

/** It stands only for as long as the symbol is covered. */
export const lightStamp = (stamp: string): string => `covered ${stamp}`;

/** Changes when the tests that a symbol deserves may change: with its code, its docs and the README, what it uses, or the model. */
export function stampOf(site: Site, symbol: CodeSymbol): string {
  const { index, source, workplace, placement } = site;
  const { provider, model = '' } = workplace.project.config.ai;
  const near = reachOf(index.graph, symbol).filter(({ file }) => file === source.path);
  return hashOf(
    provider,
    model,
    placement.testFile,
    symbol.docsHash,
    ...readmeBlocks(site, symbol.ownName).flatMap(({ lines }) => lines),
    ...near.map(({ codeHash }) => codeHash),
  );
}
