import type { SourceContext } from '../../analyse/source-context.js';
import type { Candidate } from '../../contracts/generator.js';
import { hasPassed } from '../../contracts/results.js';
import { Company } from '../../gate/company.js';
import { place } from '../../gate/in-place.js';
import { ambientKey } from '../../runners/try-out.js';
import type { OwnTest } from '../../suite/suite.js';

const mostFiles = 40;

/** One file at a time, so that each meets the tests that were written just before it. */
let turn: Promise<unknown> = Promise.resolve();

/**
 * Where test files share a process, tests of routes share an application. They are then run with the other tests
 * that load the source or what it imports, and `write` gets those that pass there and break none.
 */
export async function amongOthers(
  context: SourceContext,
  passed: Candidate[],
  replaced: OwnTest[],
  write: (kept: Candidate[]) => Promise<void>,
): Promise<Candidate[]> {
  const shares =
    context.runEnvironment.toolchain.sharesProcess && passed.some((candidate) => candidate.shares);
  const done = (shares ? turn : Promise.resolve()).then(async () => {
    const kept = shares ? await peaceable(context, passed, replaced) : passed;
    await write(kept);
    return kept;
  });
  if (shares) turn = done.catch(() => {});
  return done;
}

async function peaceable(
  context: SourceContext,
  passed: Candidate[],
  replaced: OwnTest[],
): Promise<Candidate[]> {
  const { index, source, placement, runEnvironment, syntax } = context;
  const loaded = [source.path, ...index.graph.dependencies(source.path)];
  const others = [...new Set(loaded.flatMap((path) => index.graph.dependents(path)))].filter(
    (path) => index.graph.file(path)?.test && runEnvironment.toolchain.runner.collects(path),
  );
  const company = new Company(context, others.slice(0, mostFiles));
  const apart = passed.filter(({ test }) => ambientKey(syntax, test));
  let kept = passed.filter((candidate) => !apart.includes(candidate));
  while (others.length > 0 && kept.some(({ shares }) => shares)) {
    const { path, text, tests } = await place(context, placement.testFile, kept, replaced);
    const { results, broken } = await company.meet(
      new Map([[path, text]]),
      replaced.map(({ test }) => test.name),
    );
    const passes = (one: Candidate) =>
      results.some(
        (result) => result.kind === 'test' && result.name === tests.get(one)?.name && hasPassed(result),
      );
    const blamed =
      broken.length === 0 ? undefined : kept.some(({ shares }) => shares === 'changes') ? 'changes' : 'reads';
    const next = kept.filter((one) => (blamed ? one.shares !== blamed : passes(one)));
    if (next.length === kept.length) break;
    kept = next;
  }
  return passed.filter((candidate) => kept.includes(candidate) || apart.includes(candidate));
}
