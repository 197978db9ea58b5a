// Finds, for each subject, the first way to mount it that works.
import { isDeepStrictEqual } from 'node:util';
import { needed } from '../../contracts/language.js';
import type { Mount, Sight } from '../../contracts/ui.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { withoutSurroundings } from './facts.js';
import { type ProbeResult, runProbes } from './probe.js';
import { type Opening, type Openings, proposeOpenings } from './scenes.js';
import type { Subject } from './subjects.js';

export interface Mounted {
  subject: Subject;
  openings: Openings;
  mount: Mount;
  /** The ordinary one, and what it shows. */
  opening: Opening;
  sight: Sight;
  /** What the project's helper shows by itself. */
  blank?: Sight;
}

export interface Unmounted {
  subject: Subject;
  reason: string;
  /** Nothing is wrong with the subject, so a component may still be rendered to markup. */
  allowsMarkup?: boolean;
}

interface Attempt extends Pick<Mounted, 'subject' | 'openings' | 'mount' | 'opening'> {
  result?: ProbeResult;
}

/** A request can start from any provider, helper or client, so no reading of the code could rule one out. */
const needsSandbox =
  'with no sandbox, using it could send real requests\nTurn the sandbox on; `ghost doctor` says what that needs.';

/** The slow mounts are tried in a second run, and only where no mount before them works. */
export async function mountAll(
  target: InstrumentedSource,
  subjects: Subject[],
): Promise<(Mounted | Unmounted)[]> {
  if (target.runEnvironment.sandbox.name === 'none')
    return subjects.map((subject) => ({ subject, reason: needsSandbox, allowsMarkup: true }));
  const ui = await needed(target.language.ui)();
  const bySubject = subjects.map(listAttempts);
  const blanks = new Map<Mount, Sight>();
  await tryMounts(
    target,
    bySubject.flat().filter(({ mount }) => !mount.isSlow),
    blanks,
  );
  const lacksDocument = (attempts: Attempt[]) => ui.lacksDocument.test(findProblem(attempts) ?? '');
  const slow = bySubject.flatMap((attempts) =>
    attempts.filter(
      ({ result }, at) => !result && !attempts.slice(0, at).some(works) && !lacksDocument(attempts),
    ),
  );
  await tryMounts(target, slow, blanks);

  return subjects.map((subject, at) => {
    const attempts = bySubject[at] ?? [];
    const working = chooseAttempt(attempts);
    if (working?.result && 'sight' in working.result) {
      const blank = blanks.get(working.mount);
      const { sight } = working.result;
      return { ...working, blank, sight: blank ? withoutSurroundings(sight, blank) : sight };
    }
    if (attempts.length === 0) return { subject, reason: 'Ghost cannot build the arguments that it needs' };
    if (lacksDocument(attempts))
      return {
        subject,
        reason:
          "it needs a DOM, and the runner gives its tests none\nSet the runner's environment to jsdom or happy-dom.",
        allowsMarkup: true,
      };
    const remedy = 'If it needs a provider, export a render helper that gives it one.';
    return { subject, reason: `it cannot be mounted (${findProblem(attempts)?.slice(0, 200)})\n${remedy}` };
  });
}

function listAttempts(subject: Subject): Attempt[] {
  const openings = proposeOpenings(subject);
  if (!openings) return [];
  return subject.mounts.flatMap((mount) =>
    openings.plain.map((opening) => ({ subject, openings, mount, opening })),
  );
}

/** Notes each attempt's result. A mount whose surroundings cannot be told from the subject does not work. */
async function tryMounts(
  target: InstrumentedSource,
  attempts: Attempt[],
  blanks: Map<Mount, Sight>,
): Promise<void> {
  const surrounding = [...new Set(attempts.map(({ mount }) => mount))].filter(({ blankProbe }) => blankProbe);
  const probes = [
    ...surrounding.flatMap(({ blankProbe }) => blankProbe ?? []),
    ...attempts.map(({ mount, opening }) => mount.writeProbe(opening.scene)),
  ];
  const results = await runProbes(target, probes, 'once');
  for (const [at, attempt] of attempts.entries()) {
    const blank = results[surrounding.indexOf(attempt.mount)];
    if (blank && 'sight' in blank) blanks.set(attempt.mount, blank.sight);
    attempt.result = blank && 'problem' in blank ? blank : results[surrounding.length + at];
  }
}

/** The first that works, or a plainer one that shows the same: a component may pass over its children. */
function chooseAttempt(attempts: Attempt[]): Attempt | undefined {
  const first = attempts.find(works);
  const readFacts = ({ result }: Attempt) => (result && 'sight' in result ? result.sight.facts : undefined);
  return attempts.findLast(
    (other) => other.mount === first?.mount && isDeepStrictEqual(readFacts(other), readFacts(first)),
  );
}

function works({ result }: Attempt): boolean {
  return result !== undefined && 'sight' in result;
}

/** That of the last mount, which gave it most. */
function findProblem(attempts: Attempt[]): string | undefined {
  const problems = attempts.flatMap(({ result }) => (result && 'problem' in result ? [result.problem] : []));
  return problems.at(-1);
}
