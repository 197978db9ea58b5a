import { readExamples } from '../generate/builtin/examples/read-examples.js';
import type { CodeSymbol } from '../graph/model.js';
import type { Site } from '../run/site.js';
import type { SuiteChange } from '../suite/changed-text.js';
import { testKey } from '../suite/identity.js';
import type { OwnTest, SuiteFile } from '../suite/suite.js';

export interface Outdated extends Required<Omit<SuiteChange, 'add'>> {
  /** Those of `remove` whose symbol is gone or out of reach. */
  orphans: OwnTest[];
}

/**
 * Ghost's tests that the person's edits have overtaken. The test of an example that was rewritten goes. If the
 * docs have no example any more, it stays as a record of what the code did.
 */
export async function outdatedTests(site: Site, { own }: SuiteFile): Promise<Outdated> {
  const outdated: Outdated = { remove: [], replace: [], orphans: [] };
  const stated = new Map<CodeSymbol, Set<string>>();
  for (const old of own) {
    const symbol = testableSymbol(site, old.symbol);
    if (!symbol) {
      outdated.orphans.push(old);
      outdated.remove.push(old);
    } else if (old.basis === 'stated') {
      const keys = stated.get(symbol) ?? (await statedKeys(site, symbol));
      stated.set(symbol, keys);
      if (keys.size === 0) outdated.replace.push({ old, now: { ...old, basis: 'observed' } });
      else if (!keys.has(testKey(site, old.test))) outdated.remove.push(old);
    }
  }
  return outdated;
}

export function testableSymbol({ source }: Site, name: string): CodeSymbol | undefined {
  return source.symbols.find((symbol) => symbol.name === name && symbol.access);
}

/** The keys of all tests that the symbol's docs state today. */
export async function statedKeys(site: Site, symbol: CodeSymbol): Promise<Set<string>> {
  const cases = (await readExamples(site, symbol)).flatMap(({ readings }) => readings);
  return new Set(
    cases.map((found) => testKey(site, site.syntax.fromCase('case', found, site.placement.dialect))),
  );
}
