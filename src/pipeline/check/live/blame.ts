// Lays each difference on an edit, and makes one failing test of the plainest that each edit has.
import type { Declaration } from '../../../contracts/code-model.js';
import type { FailingTest } from '../../../contracts/finding.js';
import type { WatchedCall } from '../../../contracts/live.js';
import { listTransitiveUses } from '../../../graph/callees.js';
import { hashCodeBehind } from '../../../graph/code-hash.js';
import { listDeclarations } from '../../../graph/diff.js';
import type { CodeGraph } from '../../../graph/graph.js';
import type { FoundChange } from '../../../judge/intended-changes.js';
import { type LiveDifference, wordLiveDifference } from '../../../judge/live-wording.js';
import { groupBy } from '../../../project/collections.js';
import { shortHash } from '../../../project/hash.js';
import type { ObservedTest } from './observe.js';
import { type EditedFile, findOwner, type Plan } from './plan.js';

interface Blamed {
  cause: Declaration;
  observed: ObservedTest;
  difference: LiveDifference;
  call?: WatchedCall;
  /** It showed in the edited code itself, and not in a caller. */
  isDirect: boolean;
}

export function blameDifferences(graph: CodeGraph, plan: Plan, tests: ObservedTest[]): FoundChange[] {
  const edited = [...plan.files.values()].flatMap((file) => file.edited);
  const findEdit = (start: Declaration | undefined) =>
    start &&
    listTransitiveUses(graph, start).flatMap((used) => edited.find((one) => isSame(one, used)) ?? [])[0];

  const blamed = tests.flatMap((observed) => {
    const own = observed.differences.flatMap((difference): Blamed[] => {
      const call = findCall(difference, observed);
      const caller = call && plan.watched[call.function]?.owner;
      const place =
        'site' in (difference.now ?? difference.before) ? findSiteOwner(plan, difference) : caller;
      const isDirect = edited.some((one) => isSame(one, place));
      const cause = findEdit(isDirect ? place : caller) ?? findEdit(place) ?? caller ?? edited[0];
      return cause ? [{ cause, observed, difference, call, isDirect }] : [];
    });
    // What differs in an edited caller may only follow from what differs below it.
    const follows = ({ cause }: Blamed) => {
      const usesOther = (one: Declaration, other: Declaration) =>
        listTransitiveUses(graph, one).some((used) => isSame(used, other));
      return own.some((other) => usesOther(cause, other.cause) && !usesOther(other.cause, cause));
    };
    return own.filter((one) => !follows(one));
  });

  return [...groupBy(blamed, ({ cause }) => `${cause.file}\0${cause.name}`).values()].flatMap((group) => {
    const worded = group.map((one) => ({ ...one, failingTest: toFailingTest(plan, one) }));
    const [plainest] = worded.sort(
      (a, b) =>
        Number(b.isDirect) - Number(a.isDirect) ||
        Number(a.difference.kind === 'gained') - Number(b.difference.kind === 'gained') ||
        a.failingTest.wording.summary.length - b.failingTest.wording.summary.length,
    );
    return plainest ? { symbol: plainest.cause, failingTest: plainest.failingTest } : [];
  });
}

function isSame(one: Declaration, other: Declaration | undefined): boolean {
  return one.file === other?.file && one.name === other.name;
}

function findCall(difference: LiveDifference, { before, now }: ObservedTest): WatchedCall | undefined {
  const made = difference.before ?? difference.now;
  if (!('site' in made)) return made;
  return (difference.before ? before : now).calls.find(({ serial }) => serial === made.during);
}

/** Today's declaration of that name, also for a call that only the earlier version made. */
function findSiteOwner(plan: Plan, difference: LiveDifference): Declaration | undefined {
  const made = difference.now ?? difference.before;
  const file = 'site' in made && plan.files.get(made.site.file);
  if (!file || !('site' in made)) return undefined;
  const today = listDeclarations(file.model);
  const declarations = listDeclarations(difference.now ? file.model : file.version.model);
  const isOutermost = (one: Declaration) => file.pairs.some(({ owner }) => owner?.name === one.name);
  const name = findOwner(declarations.filter(isOutermost), made.site.offset)?.name;
  return today.find((one) => one.name === name);
}

function toFailingTest(plan: Plan, { cause, observed, difference, call }: Blamed): FailingTest {
  const { file, name: symbol, span } = cause;
  const edited = plan.files.get(file) as EditedFile;
  const watched = call && plan.watched[call.function];
  const { test } = observed;
  const code = hashCodeBehind(edited.model, symbol);
  const firstEdit = edited.version.editedLines.get(symbol) ?? edited.version.editedLines.get('') ?? span.line;
  const isInside = span.line <= firstEdit && firstEdit <= span.endLine;
  return {
    // Another edit of the symbol is another change, which an acceptance of this one must not silence.
    key: shortHash('live', file, symbol, code),
    kind: 'test',
    testFile: test.file,
    name: test.name,
    stillPasses: true,
    verdict: 'changed',
    evidence: {
      author: 'person',
      fresh: false,
      failure: { kind: 'assertion' },
      raisedInTest: false,
      crashes: false,
      rerunAgrees: true,
      before: 'passed',
      redeclared: false,
      volatile: false,
    },
    blame: { file, symbol, line: isInside ? firstEdit : span.line, symbolLine: span.line, code },
    wording: wordLiveDifference(difference, {
      test,
      name: watched?.name ?? (symbol || file),
      parameters: watched?.now[0]?.parameters ?? [],
      call,
      receiver: edited.model.language === 'python' ? 'self' : 'this',
    }),
  };
}
