// Adds tests to one of Ghost's own files, in the order of the source and with imports that another branch can merge.
import type { Import } from '../../../contracts/cases.js';
import type { SuiteLayout } from '../../../contracts/merging.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import type { FileSyntax, Insertions } from './file-syntax.js';
import { cutLines } from './lines.js';
import { withoutImports } from './names.js';
import { listImports } from './outline.js';
import { placeTests, type Sections } from './place-tests.js';
import { findRank, gone, listAnchors, listPlaceholders } from './places.js';

interface OrderedInsertions extends Insertions {
  layout: SuiteLayout;
  /** The key of each block's place. */
  keys: (string | undefined)[];
}

export function insertInOrder(
  syntax: FileSyntax,
  given: string,
  insertions: OrderedInsertions,
  dialect: Dialect,
): string {
  const { layout } = insertions;
  const sections = sortIntoSections(insertions);
  const outline = syntax.outline(given, dialect);
  const isNew = !listAnchors(outline, layout).some(({ test }) => test);
  const text = isNew ? listPlaceholders(outline).reduceRight(cutLines, given) : given;

  // With no test to go by, the language says where the first go, and the others are laid out around those.
  const firstRank = Math.min(...[...sections.keys()].filter((rank) => rank !== gone));
  const blocks = (isNew ? [firstRank, gone] : [gone]).flatMap((rank) => sections.get(rank) ?? []);
  if (isNew) sections.delete(firstRank);

  const { late, inOpening } = setAsideLateImports(syntax, insertions, dialect);
  const opened = syntax.insert(text, { ...inOpening, blocks }, dialect);
  if (insertions.blocks.length === 0) return opened;
  const imported = late.map((one) => findRank(one, layout));
  const placed = placeTests(syntax, opened, sections, { layout, dialect, isNew, imported });
  if (late.length === 0 || !syntax.lateImports) return placed;
  return syntax.lateImports.insert(placed, late, layout, dialect);
}

function sortIntoSections({ blocks, keys, layout }: OrderedInsertions): Sections {
  const sections: Sections = new Map();
  for (const [at, block] of blocks.entries()) {
    const rank = layout.places.findIndex(({ key }) => key === keys[at]);
    sections.set(rank, [...(sections.get(rank) ?? []), block]);
  }
  return sections;
}

function setAsideLateImports(
  syntax: FileSyntax,
  insertions: OrderedInsertions,
  dialect: Dialect,
): { late: Import[]; inOpening: Insertions } {
  const { blocks, admitted, removal, layout } = insertions;
  const replacements = admitted.slice(0, admitted.length - blocks.length);
  const added = admitted.slice(replacements.length);
  const selected = syntax.lateImports?.select(added, removal, layout, dialect) ?? [];
  const late = withoutImports(selected, listImports(replacements));
  const rest = admitted.map((test) => ({ ...test, imports: withoutImports(test.imports, late) }));
  // The new tests are not in the text yet when its imports are edited.
  const unusedImports = withoutImports(removal.unusedImports, listImports(rest));
  return { late, inOpening: { ...insertions, admitted: rest, removal: { ...removal, unusedImports } } };
}
