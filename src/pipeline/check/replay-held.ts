import type { SourceContext } from '../../analyse/source-context.js';
import type { Held, Witness } from '../../contracts/finding.js';
import { observed } from '../../generate/observe.js';
import { replay, stands as suspicionStands } from '../../judge/suspected.js';
import { isOnDisk } from '../../project/folders.js';
import { groupBy } from '../../project/group-by.js';
import { tryOut } from '../../runners/try-out.js';
import { setAside } from '../../state/waiting.js';
import { testKey } from '../../suite/identity.js';
import { openContext, type RunOptions } from '../open-target.js';
import { statedKeys, testableSymbol } from '../outdated-tests.js';
import type { Session } from '../session.js';

/**
 * Runs the tests that wait in findings, and gives the keys of those that are over: they pass, or their symbol or
 * the words behind them are gone. One that passes is set aside for the write lane.
 */
export async function replayHeld(
  session: Session,
  witnesses: Witness[],
  runOptions: RunOptions,
): Promise<Set<string>> {
  const { project, index } = session;
  const over = new Set<string>();
  const waiting = witnesses.flatMap((witness) => (witness.held ? [{ ...witness, held: witness.held }] : []));
  for (const group of groupBy(waiting, ({ held, testFile }) => `${held.file}\0${testFile}`).values()) {
    const [{ held, testFile }] = group as [(typeof group)[number]];
    const source = index.graph.file(held.file);
    if (!source) {
      if (!isOnDisk(project.root, held.file)) for (const { key } of group) over.add(key);
      continue;
    }
    const context = await openContext(session, source, { testFile, ...runOptions });
    for (const key of await mendedSuspicions(context, group)) over.add(key);
    const tests = group.filter(({ held }) => !held.suspicion);
    const tried = await tryOut(
      context,
      tests.map(({ held }) => held.test),
    );
    for (const [at, { key, verdict, basis = 'inferred', held }] of tests.entries()) {
      const symbol = testableSymbol(context, held.symbol);
      const stands =
        symbol &&
        (basis === 'stated'
          ? (await statedKeys(context, symbol)).has(testKey(context, held.test))
          : symbol.docsHash === held.docsHash);
      const now = tried[at];
      // Once the environment is mended, the write lane judges what is left of the failure.
      if (stands && now?.status === 'failed' && (verdict !== 'environment' || now.failure.environment))
        continue;
      over.add(key);
      // An example needs no keeping: the write lane reads it from the docs again.
      if (stands && basis !== 'stated')
        await setAside(project.root, {
          from: { symbol, placement: context.placement },
          tests: [{ test: held.test, basis }],
        });
    }
  }
  return over;
}

/** New types or docs may rule the input out; if they do not, the write lane finds it again. A mended input becomes a test. */
async function mendedSuspicions(
  context: SourceContext,
  witnesses: { key: string; held: Held }[],
): Promise<string[]> {
  const suspected = witnesses.flatMap(({ key, held }) =>
    held.suspicion ? [{ key, held, ...held.suspicion }] : [],
  );
  const results = await replay(context, suspected);
  const mended: string[] = [];
  for (const [at, { key, held, call, check, signature }] of suspected.entries()) {
    const symbol = testableSymbol(context, held.symbol);
    const result = results[at];
    const isAsDeclared = symbol?.docsHash === held.docsHash && symbol.signature === signature;
    if (
      isAsDeclared &&
      result &&
      (result.outcome.status === 'unusable' || suspicionStands({ check }, result))
    )
      continue;
    mended.push(key);
    const found =
      symbol &&
      result &&
      !check &&
      observed(context, symbol, `${symbol.name} on an input that once failed`, call, result);
    if (found)
      await setAside(context.runEnvironment.project.root, {
        from: { symbol, placement: context.placement },
        tests: [{ test: found.test, basis: 'observed' }],
      });
  }
  return mended;
}
