// Finds Ghost's tests that the person's edits have overtaken. The check lane skips them, and the write lane takes them out.
import { findTestableSymbol, type SourceContext } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { readExamples } from '../generate/examples/read-examples.js';
import { findSuccessor } from '../graph/diff.js';
import { readVersions } from '../judge/baseline/versions.js';
import { groupBy } from '../project/collections.js';
import { setAside } from '../state/waiting.js';
import type { SuiteChange } from '../suite/changed-text.js';
import { testKey } from '../suite/identity.js';
import type { OwnTest, SuiteFile } from '../suite/suite.js';
import { findOvertakenTests } from './follow-drafts.js';

export interface OutdatedTests extends Required<Omit<SuiteChange, 'add'>> {
  /** Those of `remove` that come back with the code that they need. */
  away: OwnTest[];
  /** Those of `remove` that record an earlier state of a first draft. */
  overtaken: OwnTest[];
}

/**
 * The test of an example that was rewritten goes; if the docs have no example any more, it stays as a record of what
 * the code did. The tests of a symbol that is gone are also set aside here, in case it turns up under another name.
 */
export async function findOutdatedTests(context: SourceContext, { own }: SuiteFile): Promise<OutdatedTests> {
  const overtaken = await findOvertakenTests(context, own);
  const outdated: OutdatedTests = { remove: [], replace: [], away: [], overtaken };
  const others = own.filter((test) => !overtaken.includes(test));
  for (const [name, tests] of groupBy(others, ({ symbol }) => symbol)) {
    const symbol = findTestableSymbol(context, name);
    if (!symbol) await setOrphansAside(context, name, tests);
    const stated = symbol?.access ? await listStatedKeys(context, symbol) : new Set();
    for (const old of tests) {
      const isStated = stated.size > 0 && stated.has(testKey(context, old.test));
      if (!symbol || importsWhatIsGone(context, old)) outdated.away.push(old);
      else if (isStated === (old.basis === 'stated'))
        outdated.replace.push(...renameClashingTests(context, [old]));
      else if (isStated || stated.size === 0)
        outdated.replace.push({ old, now: { ...old, basis: isStated ? 'stated' : 'observed' } });
      else outdated.remove.push(old);
    }
  }
  outdated.remove.push(...outdated.away, ...overtaken);
  return outdated;
}

/** Where files share one scope, Ghost's test takes another name when a person takes its own. */
export function renameClashingTests(
  { syntax, placement }: SourceContext,
  own: OwnTest[],
): OutdatedTests['replace'] {
  const renamed: OutdatedTests['replace'] = [];
  for (const old of own) {
    const test = syntax.withoutClash?.(old.test, placement.dialect) ?? old.test;
    if (test !== old.test) renamed.push({ old, now: { ...old, test } });
  }
  return renamed;
}

/** The keys of all tests that the symbol's docs state today. */
export async function listStatedKeys(context: SourceContext, symbol: CodeSymbol): Promise<Set<string>> {
  const cases = (await readExamples(context, symbol)).flatMap(({ readings }) => readings);
  return new Set(
    cases.map((found) => testKey(context, context.syntax.fromCase('case', found, context.placement.dialect))),
  );
}

async function setOrphansAside(
  { index, source, placement, runEnvironment }: SourceContext,
  name: string,
  orphans: OwnTest[],
): Promise<void> {
  const { root } = runEnvironment.project;
  const before = (await readVersions(root, index, [source.path])).get(source.path);
  const symbol = before?.model.symbols.find((old) => old.name === name);
  if (!before || !symbol) return;
  const successor = findSuccessor(symbol, before, { model: source, text: index.text(source.path) ?? '' });
  await setAside(
    root,
    {
      from: { symbol, placement },
      tests: orphans.map(({ test, basis, accepted }) => ({ test, basis, accepted })),
    },
    successor,
  );
}

const betweenNames = /[^\p{L}\p{N}_$]+/u;

/** Such as an error class that was renamed. In doubt the name counts as there. */
export function importsWhatIsGone(
  { index, placement, source }: SourceContext,
  { test, testFile }: { test: TestCode; testFile: string },
): boolean {
  // A package's first name, such as `org`, does not tell the project's own from a library's.
  if (source.member) return false;
  const readFirstName = (module: string) => module.split(/[./]/)[0];
  return test.imports.some(({ module, name, local }) => {
    const isProjects = readFirstName(module) === readFirstName(placement.module);
    if (!name || name === 'default' || !isProjects || index.graph.lookup(testFile, local)) return false;
    const files = index.graph.imports(testFile);
    const mentions = (file: string) => index.text(file)?.split(betweenNames).includes(name) ?? true;
    return files.length > 0 && !files.some(mentions);
  });
}
