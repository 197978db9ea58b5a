import type { Emit, EventOf, FindingEvent, GhostEvent } from '../contracts/events.js';
import type { Finding, Witness } from '../contracts/finding.js';
import { isAmong } from '../judge/cause.js';
import { groupBy } from '../project/group-by.js';
import { hashOf } from '../project/hash.js';
import { byGravity, dismissals, findingRecords, readFindings } from '../state/findings.js';
import { withStateLock } from '../state/lock.js';

type Closing = EventOf<'resolved'>['how'];

/**
 * Brings the open findings in line with a run. `failing` are the tests that fail now; an earlier witness that
 * was `retested` and is not among them has passed. Only what is news is emitted.
 */
export async function recordFindings(
  root: string,
  emit: Emit,
  failing: Witness[],
  retested: (witness: Witness) => boolean = () => false,
  how: Closing = 'fixed',
): Promise<void> {
  let unsaved: unknown;
  const events = await withStateLock(root, async () => {
    const open = await readFindings(root);
    const witnesses = new Map(open.flatMap((finding) => finding.witnesses).map((old) => [old.key, old]));
    const earlier = new Map(witnesses);
    for (const [key, old] of earlier) if (retested(old)) witnesses.delete(key);
    for (const witness of await undismissed(root, failing, how === 'fixed' ? retested : () => false)) {
      witnesses.set(witness.key, settled(witness, earlier.get(witness.key)));
    }
    const groups = groupBy(witnesses.values(), causeKey);
    const news: GhostEvent[] = [];
    const standing = new Set<Finding>();
    for (const [cause, group] of groups) {
      const lead = leadOf(group);
      const old = open.find((finding) => causeKey(finding) === cause && finding.verdict === lead.verdict);
      const {
        key,
        testFile,
        name,
        basis,
        tested,
        seconded,
        held,
        symbolLine,
        introduced,
        wasSuspect,
        isClaim,
        ...ruling
      } = lead;
      const id = old?.id ?? hashOf(cause, lead.verdict, key).slice(0, 6);
      const finding = {
        ...ruling,
        id,
        openedAt: old?.openedAt ?? new Date().toISOString(),
        witnesses: group,
      };
      if (old) standing.add(old);
      if (JSON.stringify(finding) !== JSON.stringify(old)) {
        // On a full disk the user must still hear of it.
        await findingRecords.write(root, id, finding).catch((error) => {
          unsaved = error;
        });
      }
      // `ghost accept` takes what the code gives now, so the user must have seen that.
      if (!old || old.change?.now !== finding.change?.now) news.push(findingEvent(finding, !old));
    }
    const closed = open.filter(
      (finding) => !standing.has(finding) && !(unsaved && groups.has(causeKey(finding))),
    );
    for (const { id } of closed) await findingRecords.remove(root, id);
    const goesOn = (old: Finding) =>
      old.witnesses.some(({ key }) => witnesses.has(key)) ||
      groups.get(causeKey(old))?.some((witness) => byGravity(witness, old) < 0);
    return [
      ...closed.map(
        (old): GhostEvent => ({
          type: 'resolved',
          id: old.id,
          file: old.file,
          symbol: old.symbol,
          how: goesOn(old) ? 'replaced' : how,
        }),
      ),
      ...news,
    ];
  });
  for (const event of events) emit(event);
  if (unsaved) throw unsaved;
}

async function undismissed(
  root: string,
  failing: Witness[],
  retested: (witness: Witness) => boolean,
): Promise<Witness[]> {
  const silent = new Set<Witness>();
  for (const { witness, passedSince } of await dismissals.all(root)) {
    const again = failing.filter(({ key }) => key === witness.key);
    for (const one of again) if (!passedSince || one.summary === witness.summary) silent.add(one);
    const passed = again.length === 0 && retested({ ...witness, held: undefined });
    if (passed && !passedSince) await dismissals.write(root, witness.key, { witness, passedSince: true });
  }
  return failing.filter((witness) => !silent.has(witness));
}

export function findingEvent({ witnesses: _, ...finding }: Finding, fresh: boolean): FindingEvent {
  return { type: 'finding', fresh, ...finding };
}

/** A test that goes on failing stays with the cause that was found when the evidence was fresh, until that is cleared. */
function settled({ suspects, ...witness }: Witness, old: Witness | undefined): Witness {
  const isSuspect = (one: Witness) => suspects && isAmong(suspects, one);
  const isCleared = old?.wasSuspect && suspects?.length && !isSuspect(old);
  if (old?.verdict !== witness.verdict || isCleared) return { ...witness, wasSuspect: isSuspect(witness) };
  const moved = old.file !== witness.file || old.symbol !== witness.symbol;
  const { file, symbol, line, symbolLine, wasSuspect } = old;
  return moved ? { ...witness, file, symbol, line, symbolLine, wasSuspect } : { ...witness, wasSuspect };
}

function causeKey({ verdict, file, symbol, summary }: Finding | Witness): string {
  if (verdict === 'environment') return summary;
  const aboutTheCode = verdict === 'bug' || verdict === 'changed' || verdict === 'unsure';
  return [aboutTheCode ? 'code' : verdict, file, symbol].join('\0');
}

/** The gravest; among those one of Ghost's, which can show values, on the symbol itself, and the briefest. */
function leadOf(group: Witness[]): Witness {
  const remote = ({ basis, tested, symbol }: Witness) =>
    !basis ? 4 : 2 * Number(tested !== symbol) + Number(basis !== 'stated');
  return group.toSorted(
    (a, b) =>
      byGravity(a, b) ||
      Number(a.quiet ?? 0) - Number(b.quiet ?? 0) ||
      remote(a) - remote(b) ||
      a.summary.length - b.summary.length,
  )[0] as Witness;
}
