// Merges two versions of a test file by statements, where git could not by lines.
import type { Import } from '../../../contracts/cases.js';
import type { MergedFile, MergeRequest } from '../../../contracts/merging.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { type FileSyntax, planRemoval } from './file-syntax.js';
import { openingRank, splitIntoUnits, type Unit } from './merge-units.js';
import { boundName, collectIdentifiers, withoutImports } from './names.js';
import { findNeeds, listImports, type TestOutline } from './outline.js';
import { gone } from './places.js';

type Versions<T> = Record<'ours' | 'theirs' | 'base', T>;
type Leftovers = Omit<MergedFile, 'text'>;

export function mergeFile(
  syntax: FileSyntax,
  request: MergeRequest,
  dialect: Dialect,
): MergedFile | undefined {
  const read = (text: string) => syntax.outline(text, dialect);
  const given = read(request.base ?? '');
  const outlines = {
    ours: read(request.ours),
    theirs: read(request.theirs),
    base: given.parses ? given : read(''),
  };
  if (!outlines.ours.parses || !outlines.theirs.parses) return undefined;

  const base = splitIntoUnits(outlines.base, request);
  const ours = followEdits(splitIntoUnits(outlines.ours, request), base);
  const theirs = followEdits(splitIntoUnits(outlines.theirs, request), base);
  const leftovers: Leftovers = { disputes: [], displaced: [] };
  const chosen = orderKeys(ours, theirs).flatMap((key) => {
    const find = (units: Unit[]) => units.find((unit) => unit.key === key);
    return choose(syntax, { ours: find(ours), theirs: find(theirs), base: find(base) }, leftovers) ?? [];
  });
  const joined = read(joinUnits(withoutNeedlessPlaceholders(chosen), syntax.gap ?? '\n\n'));
  const disputed = collectIdentifiers(...leftovers.disputes.map((dispute) => dispute.theirs));
  const text = joined.parses ? mergeImports(syntax, joined, outlines, disputed, dialect) : undefined;
  return text === undefined ? undefined : { text, ...leftovers };
}

/** A unit with no name that stands where one of the base is missing is that one, edited. */
function followEdits(units: Unit[], base: Unit[]): Unit[] {
  const keys = new Set(units.map(({ key }) => key));
  const baseKeys = new Set(base.map(({ key }) => key));
  let nextInBase = 0;
  return units.map((unit) => {
    if (baseKeys.has(unit.key)) {
      nextInBase = base.findIndex(({ key }) => key === unit.key) + 1;
      return unit;
    }
    const old = base[nextInBase];
    if (unit.kind !== 'other' || old?.kind !== 'other' || keys.has(old.key)) return unit;
    nextInBase++;
    keys.add(old.key);
    return { ...unit, key: old.key };
  });
}

/** Our order. What only one side has follows the unit that it followed there, and then the order of the source. */
function orderKeys(ours: Unit[], theirs: Unit[]): string[] {
  const theirRuns = findRuns(theirs, ours);
  return [...findRuns(ours, theirs)].flatMap(([shared, run]) => {
    const keys = interleave(run, theirRuns.get(shared) ?? []).map(({ key }) => key);
    return shared === undefined ? keys : [shared, ...keys];
  });
}

/** The units that `other` lacks, by the key of the last unit above them that it has. */
function findRuns(units: Unit[], other: Unit[]): Map<string | undefined, Unit[]> {
  const shared = new Set(other.map(({ key }) => key));
  let run: Unit[] = [];
  const runs = new Map<string | undefined, Unit[]>([[undefined, run]]);
  for (const unit of units) {
    if (shared.has(unit.key)) {
      run = [];
      runs.set(unit.key, run);
    } else run.push(unit);
  }
  return runs;
}

/** Each run keeps its own order. A unit with no rank, such as a comment, stays with the next that has one. */
function interleave(ours: Unit[], theirs: Unit[]): Unit[] {
  const nextRank = (run: Unit[]) =>
    run.find(({ rank }) => rank !== undefined && rank !== gone)?.rank ?? Number.POSITIVE_INFINITY;
  const left = [...ours];
  const right = [...theirs];
  const all: Unit[] = [];
  while (left.length > 0 && right.length > 0)
    all.push(...(nextRank(right) < nextRank(left) ? right : left).splice(0, 1));
  return [...all, ...left, ...right];
}

/** The version of one unit that the file gets, if any. What cannot be decided goes to `leftovers`. */
function choose(
  syntax: FileSyntax,
  { ours, theirs, base }: Versions<Unit | undefined>,
  { disputes, displaced }: Leftovers,
): Unit | undefined {
  // Imports are merged by name, afterwards.
  if ((ours ?? theirs)?.kind === 'import') return ours;
  if (isSame(ours, theirs) || isSame(theirs, base)) return ours;
  if (isSame(ours, base)) return theirs;
  if (!ours || !theirs) return ours ?? theirs;
  if (theirs.own) {
    const checksTheSame =
      ours.own && syntax.fingerprint(ours.own.code) === syntax.fingerprint(theirs.own.code);
    if (!checksTheSame) displaced.push({ side: 'theirs', line: theirs.own.line });
    return ours;
  }
  if (ours.own) {
    displaced.push({ side: 'ours', line: ours.own.line });
    return theirs;
  }
  disputes.push({ ours: ours.text, theirs: theirs.text, base: base?.text });
  return ours;
}

/** The marker of one of Ghost's tests stands for all of it but its layout. */
function isSame(a: Unit | undefined, b: Unit | undefined): boolean {
  return (a?.own?.marker ?? a?.text) === (b?.own?.marker ?? b?.text);
}

function withoutNeedlessPlaceholders(units: Unit[]): Unit[] {
  const tested = new Set(units.filter(({ kind }) => kind === 'test').map(({ rank }) => rank));
  return units.filter(({ kind, rank }) => kind !== 'placeholder' || !tested.has(rank));
}

/** A unit keeps the gap that it had, unless that is too narrow for its new neighbour. */
function joinUnits(units: Unit[], topLevelGap: string): string {
  let text = '';
  let previous: Unit | undefined;
  for (const unit of units) {
    const isApart = previous?.kind === 'test' && (unit.kind === 'test' || unit.kind === 'placeholder');
    const usual = /^\s/.test(unit.text) || unit.rank === openingRank ? '\n\n' : topLevelGap;
    const isTooNarrow = unit.gap === '' || (isApart && unit.gap === '\n');
    if (previous) text += isTooNarrow ? usual : unit.gap;
    text += unit.text;
    previous = unit;
  }
  return `${text}\n`;
}

/** `joined` has our imports. Nothing if a name would then come from two places. */
function mergeImports(
  syntax: FileSyntax,
  joined: TestOutline,
  { ours, theirs, base }: Versions<TestOutline>,
  alsoUsed: Set<string>,
  dialect: Dialect,
): string | undefined {
  const used = new Set([...listUsedNames(joined), ...alsoUsed]);
  const onceUsed = new Set([...listUsedNames(ours), ...listUsedNames(theirs)]);
  const isLeftOver = (one: Import) => onceUsed.has(boundName(one)) && !used.has(boundName(one));
  const present = listImports(joined.imports);
  const inBase = listImports(base.imports);
  const wanted = withoutImports(listImports(theirs.imports), present).filter((one) => {
    const isNew = withoutImports([one], inBase).length > 0;
    const isMovedByUs = !isNew && present.some(({ local }) => local === one.local);
    return !isMovedByUs && (used.has(boundName(one)) || (isNew && !isLeftOver(one)));
  });
  const rivals = present.filter(({ local }) => local !== '*' && wanted.some((one) => one.local === local));
  if (withoutImports(rivals, inBase).length > 0) return undefined;

  const removal = { ...planRemoval(joined, []), unusedImports: [...rivals, ...present.filter(isLeftOver)] };
  const admitted = [{ name: '', code: '', support: [], imports: wanted }];
  return syntax.insert(joined.text, { blocks: [], support: [], admitted, removal }, dialect);
}

function listUsedNames(outline: TestOutline): Set<string> {
  const usedByImports = outline.imports.flatMap(({ uses = [] }) => uses);
  return findNeeds(outline, [...outline.tests, ...outline.support], usedByImports).names;
}
