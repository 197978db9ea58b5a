// Plays scenes with each subject that can be mounted, and makes tests of those in which something shows.
import { isDeepStrictEqual } from 'node:util';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { MeasuredCandidate } from '../../contracts/generator.js';
import type { Check, Fact, Mount, Needs, Phase, Scene, Step } from '../../contracts/ui.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { Proposal } from '../generator.js';
import {
  chooseChecksBefore,
  chooseFirstChecks,
  isNonsense,
  listChanges,
  withoutSurroundings,
} from './facts.js';
import { type Mounted, mountAll } from './mount.js';
import { runProbes, type Seen } from './probe.js';
import { type Opening, proposeOpenings, proposeSteps } from './scenes.js';
import type { Subject } from './subjects.js';
import { writeTitle } from './titles.js';

export type Recorded = Extract<Proposal, { kind: 'passing-tests' | 'nothing' }>;

/** A scene, as one step on from another. */
interface Play extends Opening {
  mounted: Mounted;
  /** The scene without its last step. */
  earlier?: Play;
  seen?: Seen;
  problem?: string;
}

/** How many of each kind of scene one subject gets. */
const limits = {
  quick: { variants: 12, steps: 12, later: 16 },
  slow: { variants: 4, steps: 3, later: 3 },
};

export async function recordScenes(
  target: InstrumentedSource,
  subjects: Subject[],
): Promise<Map<CodeSymbol, Recorded>> {
  const recorded = new Map<CodeSymbol, Recorded>();
  if (subjects.length === 0) return recorded;
  const bySubject = new Map<Mounted, Play[]>();
  for (const tried of await mountAll(target, subjects)) {
    if ('mount' in tried) bySubject.set(tried, proposeFirstPlays(tried));
    else {
      const { subject, reason, allowsMarkup } = tried;
      if (allowsMarkup && subject.kind === 'component') continue;
      recorded.set(subject.symbol, { kind: 'nothing', reason });
      serve(target, subject, subject.mounts[0], proposeOpenings(subject)?.plain[0]?.scene);
    }
  }
  await playAll(target, [...bySubject.values()].flat());
  const later = [...bySubject.values()].flatMap(proposeLaterPlays);
  await playAll(target, later);

  for (const [mounted, first] of bySubject) {
    const { subject, mount, opening } = mounted;
    const plays = [...first, ...later.filter((play) => play.mounted === mounted)];
    const candidates = writeTests(mounted, plays);
    serve(target, subject, mount, opening.scene, candidates[0]);
    recorded.set(
      subject.symbol,
      candidates.length > 0
        ? { kind: 'passing-tests', candidates }
        : { kind: 'nothing', reason: explainNoTests(plays) },
    );
  }
  return recorded;
}

/** The ordinary opening first, then its variants, and each action that it offers. */
function proposeFirstPlays(mounted: Mounted): Play[] {
  const { subject, openings, opening, sight } = mounted;
  const most = findLimits(mounted);
  const plain: Play = { ...opening, mounted };
  const variants = openings.listVariants(opening).slice(0, most.variants);
  const steps = sight.actions.flatMap((action) => proposeSteps(subject, action, sight));
  return [
    plain,
    ...variants.map((variant) => ({ ...variant, mounted })),
    ...steps.slice(0, most.steps).map((step) => follow(plain, step)),
  ];
}

/** An action that did nothing may undo another, and one that did something may do otherwise for other arguments. */
function proposeLaterPlays(plays: Play[]): Play[] {
  const [plain, ...others] = plays;
  if (!plain?.seen) return [];
  const acted = others.filter(({ earlier }) => earlier);
  const effective = acted.filter((play) => findChanges(play).length > 0);
  const idle = acted.filter((play) => play.seen && !effective.includes(play));
  const variants = others.filter(({ earlier, seen }) => !earlier && seen);
  const repeat = (after: Play[], actions: Play[]) =>
    after.flatMap((earlier) => actions.map(({ scene }) => follow(earlier, scene.steps[0] as Step)));
  const isComponent = plain.mounted.subject.kind === 'component';
  const later = [...repeat(effective.slice(0, 2), idle), ...(isComponent ? [] : repeat(variants, acted))];
  return later.slice(0, findLimits(plain.mounted).later);
}

function findLimits({ mount }: Mounted) {
  return mount.isSlow ? limits.slow : limits.quick;
}

function follow(earlier: Play, step: Step): Play {
  const { mounted, words } = earlier;
  const { scene } = earlier.earlier ? earlier : mounted.openings.addSpies(earlier);
  return { mounted, words, earlier, scene: { ...scene, steps: [...earlier.scene.steps, step] } };
}

async function playAll(target: InstrumentedSource, plays: Play[]): Promise<void> {
  const probes = plays.map(({ mounted, scene }) => mounted.mount.writeProbe(scene));
  for (const [at, result] of (await runProbes(target, probes, 'twice')).entries()) {
    const play = plays[at] as Play;
    const { blank } = play.mounted;
    if ('problem' in result) play.problem = result.problem;
    else if (!isNonsense(result.sight))
      play.seen = { ...result, sight: blank ? withoutSurroundings(result.sight, blank) : result.sight };
  }
}

function findChanges({ earlier, seen }: Play): Check[] {
  return earlier?.seen && seen ? listChanges(earlier.seen.sight, seen.sight) : [];
}

/** The gate keeps the first test of each branch. A hook's first values are checked on the way to each action. */
function writeTests({ subject, mount }: Mounted, plays: Play[]): MeasuredCandidate[] {
  const sights = plays.flatMap(({ seen }) => seen?.sight ?? []);
  const needs: Needs = {
    needsUnmount: sights.some(({ needsUnmount }) => needsUnmount),
    needsEmptyStorage: sights.some(({ needsEmptyStorage }) => needsEmptyStorage),
  };
  const isLoaded = ({ kind, isLate }: Fact) => kind === 'member' && isLate;
  const rank = ({ earlier, seen }: Play) =>
    Number(subject.kind !== 'component' && !earlier && !seen?.sight.facts.some(isLoaded));
  const byTitle = new Map<string, MeasuredCandidate>();
  for (const play of plays.toSorted((one, other) => rank(one) - rank(other))) {
    const checks = chooseChecks(play, plays[0] as Play);
    if (!play.seen || !mount.canCheck(checks)) continue;
    const { symbol } = subject;
    const title = writeTitle(subject.name, checks, play.scene.steps, play.words);
    const test = mount.writeTest(title, play.scene, listPhases(play, checks), needs);
    const strength = { branches: play.seen.branches, kills: [] };
    if (!byTitle.has(title)) byTitle.set(title, { symbol, basis: 'observed', test, strength });
  }
  return [...byTitle.values()];
}

/** Never only that something is missing, which would also hold if the subject gave nothing at all. */
function chooseChecks(play: Play, plain: Play): Check[] {
  if (!play.seen) return [];
  if (play.earlier) return findChanges(play);
  const first = chooseFirstChecks(play.seen.sight, play.scene);
  if (play === plain || !plain.seen) return first;
  const changes = listChanges(plain.seen.sight, play.seen.sight);
  if (changes.length === 0 || changes.some(({ isGone }) => !isGone)) return changes;
  return first[0] ? [...changes.slice(0, 2), first[0]] : [];
}

function listPhases({ earlier, seen }: Play, checks: Check[]): Phase[] {
  if (!seen) return [];
  const phase = { checks, sight: seen.sight };
  if (!earlier?.seen) return [phase];
  const before = chooseChecksBefore(earlier.seen.sight, checks);
  const isRepeated = ({ fact }: Check) =>
    checks.some((check) => !check.isGone && isDeepStrictEqual(check.fact, fact));
  return [
    ...listPhases(
      earlier,
      before.filter((check) => !isRepeated(check)),
    ),
    phase,
  ];
}

function explainNoTests(plays: Play[]): string {
  const problem = plays.find((play) => play.problem)?.problem;
  if (problem) return `it fails when a test uses it (${problem.slice(0, 200)})`;
  return 'it shows no role, text or value that a test could check, or none that is the same twice';
}

/** Keeps the search from calling it as a plain function, and shows a model how a test reaches it. */
function serve(
  { served }: InstrumentedSource,
  { symbol, name }: Subject,
  mount: Mount | undefined,
  scene: Scene = { arguments: [], steps: [], answer: null },
  candidate?: MeasuredCandidate,
): void {
  if (!mount) return;
  const example = candidate?.test ?? mount.writeTest(`${name} gives what it promises`, scene, [], {});
  served?.set(symbol.name, { imports: example.imports, support: [], example, routes: [], isMounted: true });
}
