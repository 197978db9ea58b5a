// Which findings a run opens, changes and closes. It reads and writes nothing.
import type { EventOf, FindingEvent } from '../contracts/events.js';
import type { Dismissal, FailingTest, Finding } from '../contracts/finding.js';
import { isSuspect } from '../contracts/finding.js';
import { groupBy } from '../project/collections.js';
import { shortHash } from '../project/hash.js';
import { byGravity } from '../state/findings.js';
import { isDismissed } from './is-dismissed.js';

export type Closing = EventOf<'resolved'>['how'];

export interface FindingsState {
  open: Finding[];
  dismissals: Dismissal[];
}

export interface JudgedRun {
  /** The tests that fail now. */
  failing: FailingTest[];
  /** A test of an open finding that was tried again, and is not among `failing`, has passed. */
  wasRetested?(failingTest: FailingTest): boolean;
  /** Why such a test fails no longer. */
  closing?: Closing;
  /** ISO 8601. */
  time: string;
}

export interface Reconciled {
  /** The findings that are new, or differ from what is stored. */
  written: Finding[];
  /** `hasSuccessor`: a finding with the same cause and another verdict is among `written`. */
  closed: { finding: Finding; how: Closing; hasSuccessor: boolean }[];
  /** What the user has not seen yet. */
  news: FindingEvent[];
  /** The dismissals whose test has now passed. */
  passedDismissals: Dismissal[];
}

export function reconcile({ open, dismissals }: FindingsState, run: JudgedRun): Reconciled {
  const { wasRetested = () => false, closing = 'fixed' } = run;
  const earlier = new Map(open.flatMap((finding) => finding.failingTests).map((old) => [old.key, old]));
  const failing = new Map([...earlier].filter(([, old]) => !wasRetested(old)));
  for (const failingTest of run.failing) {
    if (!isDismissed(failingTest, dismissals))
      failing.set(failingTest.key, keepBlame(failingTest, earlier.get(failingTest.key)));
  }

  const reconciled: Reconciled = { written: [], closed: [], news: [], passedDismissals: [] };
  const byCause = groupBy(failing.values(), ({ verdict, blame, wording }) =>
    keyCause({ verdict, ...blame, ...wording }),
  );
  const stillOpen = new Set<Finding>();
  for (const [cause, failingTests] of byCause) {
    const shown = open.filter((finding) => keyCause(finding) === cause).map(({ summary }) => summary);
    const lead = chooseLead(failingTests, shown);
    const old = open.find((finding) => keyCause(finding) === cause && finding.verdict === lead.verdict);
    const finding: Finding = {
      verdict: lead.verdict,
      file: lead.blame.file,
      symbol: lead.blame.symbol,
      line: lead.blame.line,
      ...lead.wording,
      id: old?.id ?? shortHash(cause, lead.verdict, lead.key).slice(0, 6),
      openedAt: old?.openedAt ?? run.time,
      failingTests,
    };
    if (old) stillOpen.add(old);
    if (JSON.stringify(finding) !== JSON.stringify(old)) reconciled.written.push(finding);
    // `ghost accept` takes what the code gives now, so the user must have seen that.
    if (!old || old.change?.now !== finding.change?.now) reconciled.news.push(findingEvent(finding, !old));
  }

  for (const finding of open.filter((old) => !stillOpen.has(old))) {
    const successors = byCause.get(keyCause(finding)) ?? [];
    const goesOn =
      finding.failingTests.some(({ key }) => failing.has(key)) ||
      successors.some((failingTest) => byGravity(failingTest, finding) < 0);
    reconciled.closed.push({
      finding,
      how: goesOn ? 'replaced' : closing,
      hasSuccessor: successors.length > 0,
    });
  }

  if (closing === 'fixed') {
    reconciled.passedDismissals = dismissals.filter(({ failingTest, passedSince }) => {
      if (passedSince || run.failing.some(({ key }) => key === failingTest.key)) return false;
      return wasRetested({ ...failingTest, held: undefined });
    });
  }
  return reconciled;
}

export function findingEvent({ failingTests: _, ...finding }: Finding, fresh: boolean): FindingEvent {
  return { type: 'finding', fresh, ...finding };
}

/** A test that goes on failing stays with the cause that was found when the evidence was fresh, until that is cleared. */
function keepBlame(failingTest: FailingTest, old: FailingTest | undefined): FailingTest {
  const { suspects = [], ...blame } = failingTest.blame;
  const isCleared = old?.blame.wasSuspect && suspects.length > 0 && !isSuspect(old.blame, suspects);
  if (old?.verdict !== failingTest.verdict || isCleared)
    return { ...failingTest, blame: { ...blame, wasSuspect: isSuspect(blame, suspects) } };
  const hasMoved = old.blame.file !== blame.file || old.blame.symbol !== blame.symbol;
  if (hasMoved) return { ...failingTest, blame: old.blame };
  return { ...failingTest, blame: { ...blame, wasSuspect: old.blame.wasSuspect } };
}

/** The same for all failures that make one finding. */
function keyCause({
  verdict,
  file,
  symbol,
  summary,
}: Pick<Finding, 'verdict' | 'file' | 'symbol' | 'summary'>): string {
  if (verdict === 'environment') return summary;
  const isAboutCode = verdict === 'bug' || verdict === 'changed' || verdict === 'unsure';
  return [isAboutCode ? 'code' : verdict, file, symbol].join('\0');
}

/**
 * The test whose words the finding takes: the gravest, then the most telling, then the briefest. Among equals those that
 * were `shown` stay, since `ghost accept` takes other words for other code.
 */
function chooseLead(failingTests: FailingTest[], shown: string[]): FailingTest {
  const wasShown = ({ wording }: FailingTest) => Number(shown.includes(wording.summary));
  const [lead] = failingTests.toSorted(
    (a, b) =>
      byGravity(a, b) ||
      Number(a.wording.quiet ?? false) - Number(b.wording.quiet ?? false) ||
      rankRemoteness(a) - rankRemoteness(b) ||
      a.wording.summary.length - b.wording.summary.length ||
      wasShown(b) - wasShown(a),
  );
  return lead as FailingTest;
}

/** Ghost's tests can show values. Best is a stated example of the blamed symbol itself. */
function rankRemoteness({ basis, tested, blame }: FailingTest): number {
  if (!basis) return 4;
  return 2 * Number(tested !== blame.symbol) + Number(basis !== 'stated');
}
