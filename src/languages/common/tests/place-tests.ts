// Puts new tests where their symbols stand in the source. Git merges two insertions if a line that neither changed
// lies between them, so a place has such a line, its anchor: its tests, or a placeholder.
import type { SuiteLayout } from '../../../contracts/merging.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { cutLines, lineEnd, lineStart, readIndent, writeComment } from './lines.js';
import { type OutlineTest, startWithComments, type TestOutline } from './outline.js';
import { type Anchor, gone, listAnchors, placeholderComment } from './places.js';
import { applySplices, insertion, type Splice } from './splice.js';

/** What it takes to lay out a language's tests. */
export interface LayoutSyntax {
  commentMark: string;
  /** The line breaks between two statements at the top level, if they are not one blank line. */
  gap?: string;
  outline(text: string, dialect: Dialect): TestOutline;
  indent(code: string, margin: string): string;
  /** Whether new tests join their neighbour's group, as they do unless told, stand in `none`, or get their `own`. */
  grouping?(dialect: Dialect): 'none' | 'own';
  /** Makes the group for the tests of one place. Its name is none that `text` has. */
  enclose?(blocks: string[], key: string, text: string, dialect: Dialect): string;
}

/** The new tests with their comments, by the rank of their place. */
export type Sections = Map<number, string[]>;

/** A position at the edge of a line, and the indent of what goes there. */
interface Slot {
  at: number;
  margin: string;
}

interface PlacingOptions {
  layout: SuiteLayout;
  dialect: Dialect;
  /** The file is being started, so the places all over the source get their placeholders. */
  isNew: boolean;
  /** The ranks of the places where an import is to stand. Each needs an anchor. */
  imported: number[];
}

/** With more, the few tests of a large module would be buried in them. */
const mostPlaceholders = 12;

/** The file has an anchor already. Nothing in it moves. */
export function placeTests(
  syntax: LayoutSyntax,
  text: string,
  sections: Sections,
  { layout, dialect, isNew, imported }: PlacingOptions,
): string {
  const placer = new TestPlacer(syntax, syntax.outline(text, dialect), sections, layout, dialect);
  const placed = applySplices(text, placer.plan(isNew, imported));
  return cutReplacedPlaceholders(syntax.outline(placed, dialect), sections, layout);
}

/** Places that follow each other and have no anchor, and the anchor of the place above them. */
interface Run {
  ranks: number[];
  previous?: Anchor;
}

class TestPlacer {
  private readonly anchors: Anchor[];
  private readonly grouping: 'none' | 'own' | 'joined';
  /** All the code so far, whose names a new group must not take. */
  private written: string;

  constructor(
    private readonly syntax: LayoutSyntax,
    private readonly outline: TestOutline,
    private readonly sections: Sections,
    private readonly layout: SuiteLayout,
    private readonly dialect: Dialect,
  ) {
    this.anchors = listAnchors(outline, layout);
    this.grouping = syntax.grouping?.(dialect) ?? 'joined';
    this.written = outline.text;
  }

  /** A run gets placeholders only along with tests, since another branch may be adding to it. */
  plan(isNew: boolean, imported: number[]): Splice[] {
    const runs = this.listRuns();
    const filled = runs.filter(({ ranks }) => isNew || ranks.some((rank) => this.sections.has(rank)));
    const untested = filled.flatMap(({ ranks }) => ranks).filter((rank) => !this.sections.has(rank));
    const room = mostPlaceholders - this.anchors.filter(({ test }) => !test).length;
    const held = pickEvenly(
      untested.filter((rank) => this.isHeld(rank)),
      room,
    );
    const wanted = new Set([...this.sections.keys(), ...imported, ...held]);

    const splices: Splice[] = [];
    for (const { ranks, previous } of runs) {
      if (previous && this.sections.has(previous.rank)) splices.push(this.extend(previous));
      const added = ranks.filter((rank) => wanted.has(rank));
      splices.push(...this.fillRun(added, previous));
    }
    return splices;
  }

  private listRuns(): Run[] {
    let run: Run = { ranks: [] };
    const runs = [run];
    for (const rank of this.layout.places.keys()) {
      const previous = this.anchors.findLast((one) => one.rank === rank);
      if (previous) {
        run = { ranks: [], previous };
        runs.push(run);
      } else run.ranks.push(rank);
    }
    return runs;
  }

  /** Adds tests to a place that the file has: below its tests, or instead of its placeholder. */
  private extend(anchor: Anchor): Splice {
    const { text } = this.outline;
    if (!anchor.test) {
      const margin = readIndent(text, anchor.start);
      const start = lineStart(text, anchor.start);
      const above = this.keepApart(start - 2, margin);
      const below = this.keepApart(lineEnd(text, anchor.end) + 1, margin);
      return { start, end: anchor.end, text: above + this.write([anchor.rank], margin) + below };
    }
    const { at, margin } = this.findSlotBelow(anchor, this.grouping === 'none');
    return insertion(at, this.chooseGap(margin) + this.write([anchor.rank], margin));
  }

  private fillRun(ranks: number[], previous: Anchor | undefined): Splice[] {
    const [first] = this.anchors;
    if (ranks.length === 0 || !first) return [];
    if (previous) {
      const { at, margin } = this.findSlotBelow(previous, this.leavesGroup(previous.test, -1));
      const below = this.sections.has(ranks.at(-1) ?? gone) ? this.keepApart(at + 1, margin) : '';
      return [insertion(at, this.chooseGap(margin) + this.write(ranks, margin) + below)];
    }
    const group = this.leavesGroup(first.test, 0) ? first.test?.groups[0] : undefined;
    const { start } = group ?? first;
    const margin = readIndent(this.outline.text, start);
    const at = startWithComments(this.outline, start);
    return [insertion(at, this.write(ranks, margin) + this.chooseGap(margin))];
  }

  /** Whether the place is worth a placeholder. The methods of a class without tests are not. */
  private isHeld(rank: number): boolean {
    const { places } = this.layout;
    const { isHeld = false, parent } = places[rank] ?? {};
    if (!isHeld || parent === undefined) return isHeld;
    const tested = [
      ...this.sections.keys(),
      ...this.anchors.filter(({ test }) => test).map((one) => one.rank),
    ];
    return tested.some((other) => places[other]?.parent === parent);
  }

  /** A group of an earlier release holds the tests of many places, and can be left only at its first or last test. */
  private leavesGroup(test: OutlineTest | undefined, edge: 0 | -1): boolean {
    if (!test || this.grouping !== 'own') return this.grouping === 'none';
    return this.outline.tests.filter(({ groups }) => groups[0] === test.groups[0]).at(edge) === test;
  }

  private findSlotBelow(anchor: Anchor, leavesGroup: boolean): Slot {
    const { text } = this.outline;
    const range = (leavesGroup && anchor.test?.groups[0]) || anchor;
    const end = text.slice(0, range.end).trimEnd().length;
    const closesGroup = /^\s*\}/.test(text.slice(end, lineEnd(text, end)));
    return { at: closesGroup ? end : lineEnd(text, end), margin: readIndent(text, range.start) };
  }

  /** Placeholders that follow each other have no blank line between them. */
  private write(ranks: number[], margin: string): string {
    const gap = this.chooseGap(margin);
    let code = '';
    let followsPlaceholder = false;
    for (const rank of ranks) {
      const key = this.layout.places[rank]?.key ?? '';
      const blocks = this.sections.get(rank);
      if (code !== '') code += followsPlaceholder && !blocks ? '\n' : gap;
      if (blocks) code += this.writeSection(blocks, key, margin);
      else code += margin + writeComment(this.syntax.commentMark, placeholderComment(key));
      followsPlaceholder = !blocks;
    }
    return code;
  }

  private writeSection(blocks: string[], key: string, margin: string): string {
    const { syntax } = this;
    if (this.grouping !== 'own' || margin !== '' || !syntax.enclose)
      return blocks.map((block) => syntax.indent(block, margin)).join(this.chooseGap(margin));
    const group = syntax.enclose(blocks, key, this.written, this.dialect);
    this.written += `\n${group}`;
    return group;
  }

  /** The blank lines that a test needs beside the line at `at`, if that is a placeholder. */
  private keepApart(at: number, margin: string): string {
    const { text } = this.outline;
    const isThere = ({ test, start }: Anchor) =>
      !test && lineStart(text, start) <= at && at < lineEnd(text, start);
    return this.anchors.some(isThere) ? this.chooseGap(margin).slice(1) : '';
  }

  private chooseGap(margin: string): string {
    return (margin === '' && this.syntax.gap) || '\n\n';
  }
}

function pickEvenly(ranks: number[], most: number): number[] {
  if (ranks.length <= most) return ranks;
  const step = ranks.length / most;
  return Array.from({ length: Math.max(most, 0) }, (_, at) => ranks[Math.floor((at + 0.5) * step)] as number);
}

/** Those of places that are gone, directly below new tests: these lines have changed anyway. */
function cutReplacedPlaceholders(outline: TestOutline, sections: Sections, layout: SuiteLayout): string {
  const replaced: Anchor[] = [];
  let followsNewTests = false;
  for (const anchor of listAnchors(outline, layout)) {
    if (anchor.rank !== gone) followsNewTests = sections.has(anchor.rank);
    else if (followsNewTests && !anchor.test) replaced.push(anchor);
  }
  return replaced.reduceRight(cutLines, outline.text);
}
