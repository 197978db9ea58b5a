import type { SourceContext } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { Candidate } from '../../contracts/generator.js';
import { type Failure, isFileFailure } from '../../contracts/results.js';
import { type Placed, passingInPlace, place, refusedOnLoading } from '../../gate/in-place.js';
import { runRounds } from '../../gate/stability.js';
import { tryWithStandIns } from '../../gate/stand-ins.js';
import { groupBy } from '../../project/group-by.js';
import { describe } from '../../runners/process/describe-failure.js';
import type { OwnTest } from '../../suite/suite.js';
import { fileFor } from './file-for.js';

export async function passGate(
  context: SourceContext,
  chosen: Candidate[],
  replaced: OwnTest[],
  emit: Emit,
): Promise<Candidate[]> {
  const byFile = groupBy(chosen, (candidate) => fileFor(context, candidate));
  const going = groupBy(replaced, ({ testFile }) => testFile);
  const drafts: Placed[] = [];
  for (const [path, candidates] of byFile)
    drafts.push(await place(context, path, candidates, going.get(path) ?? []));
  const files = new Map(drafts.filter(({ tests }) => tests.size > 0).map(({ path, text }) => [path, text]));
  const typed = drafts.flatMap(({ tests }) => [...tests.keys()]);
  const tests = typed.map(({ test }) => test);
  const { refusals, beside } = await runRounds(context, tests, files, await tryWithStandIns(context, tests));
  const refused = drafts.flatMap((draft) => refusedOnLoading(draft, beside));
  if (refused.length > 0 && refused.length < typed.length) {
    for (const { test } of refused)
      emit({ type: 'debug', message: `Dropped "${test.name}": the runner does not compile it` });
    const rest = chosen.filter((one) => !refused.includes(one));
    return passGate(context, rest, replaced, emit);
  }
  const fitting: Candidate[] = [];
  for (const draft of drafts) {
    const someHeld = [...draft.tests.keys()].some((candidate) => !refusals[typed.indexOf(candidate)]);
    const broken = beside.filter(isFileFailure).find(({ file }) => file === draft.path)?.outcome;
    if (!someHeld && broken) emit({ type: 'notice', message: unloadable(context, broken.failure) });
    else fitting.push(...(await passingInPlace(context, draft, beside)));
  }
  const kept = typed.filter((candidate, at) => !refusals[at] && fitting.includes(candidate));
  for (const candidate of chosen.filter((one) => !kept.includes(one))) {
    const reason = typed.includes(candidate)
      ? (refusals[typed.indexOf(candidate)] ?? 'it fails in its file')
      : 'it fails the type check';
    emit({ type: 'debug', message: `Dropped "${candidate.test.name}": ${reason}` });
  }
  return kept;
}

function unloadable({ source, runEnvironment }: SourceContext, failure: Failure): string {
  const cause = describe(failure).split('\n')[0]?.slice(0, 200);
  return `${runEnvironment.toolchain.framework} cannot load a test of ${source.path}, so none was kept: ${cause}\nIf another runner can, name it as [tests] framework in ghost.toml.`;
}
