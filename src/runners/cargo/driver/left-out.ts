/** Names the tests that are not built, since a feature is off. */
import { readFileSync } from 'node:fs';
import type { LeftOut } from '../../../contracts/results.js';
import { holdsWith, readConditions } from '../../../languages/rust/crate/conditions.js';
import { testAttribute } from '../../../languages/rust/crate/items.js';
import type { Module } from '../../../languages/rust/crate/tree.js';
import type { Features } from './features.js';
import type { Crate } from './targets.js';

/** A test, or with no name the whole file, and all that must hold for it to be built. */
interface Gated {
  name?: string;
  conditions: string[];
}

const mostNames = 5;

export function findLeftOut(crates: Crate[], features: Features, file: string): LeftOut | undefined {
  const all = crates.filter(({ hasTests }) => hasTests).flatMap((crate) => gatedIn(crate, file));
  const isBuiltWith = (enabled: Set<string>, { conditions }: Gated) =>
    conditions.every((condition) => holdsWith(condition, enabled) !== false);
  // A file can be part of several crates, and a test can be written once for each side of a condition.
  const built = new Set(all.filter((one) => isBuiltWith(features.enabled, one)).map(({ name }) => name));
  const missing = all.filter(({ name }) => !built.has(name));
  if (missing.length === 0) return undefined;

  const unmet = missing.flatMap(({ conditions }) =>
    conditions.filter((one) => holdsWith(one, features.enabled) === false),
  );
  const runsElsewhere = missing.some((one) => features.others.some((enabled) => isBuiltWith(enabled, one)));
  const cause = `${describe(missing)}, for want of \`${[...new Set(unmet)].join('` and `')}\`.`;
  return {
    file,
    reason: `${cause}\n${remedy(runsElsewhere, features.isComplete)}`,
    excused: features.isComplete && !runsElsewhere,
  };
}

function gatedIn({ modules, requiredFeatures }: Crate, file: string): Gated[] {
  const required = requiredFeatures.map((name) => `feature = "${name}"`);
  const gated: Gated[] = [];
  for (const module of modules.filter((one) => one.file === file)) {
    const conditions = [...required, ...conditionsAround(module)];
    if (module.inline.length === 0) gated.push({ conditions });
    for (const { kind, name, attributes } of module.items) {
      if (kind !== 'fn' || !testAttribute.test(attributes)) continue;
      const path = [...module.inline, name].join('::');
      gated.push({ name: path, conditions: [...conditions, ...readConditions(attributes)] });
    }
  }
  return gated;
}

function conditionsAround(module: Module | undefined): string[] {
  if (!module) return [];
  const { parent, item, file, items, inline } = module;
  // `#![cfg(…)]` stands inside the module, before its first item.
  const start = inline.length > 0 ? item?.start : 0;
  const head = readFileSync(file, 'utf8').slice(start, items[0]?.start ?? start);
  const declared = inline.length > 0 ? [] : readConditions(item?.attributes ?? '');
  return [...conditionsAround(parent), ...declared, ...readConditions(head)];
}

function describe(missing: Gated[]): string {
  const names = [...new Set(missing.flatMap(({ name }) => name ?? []))];
  const more = names.length > mostNames ? ` and ${names.length - mostNames} more` : '';
  const tests = `${names.slice(0, mostNames).join(', ')}${more} did not run`;
  if (missing.every(({ name }) => name)) return tests;
  return names.length > 0 ? `This file was not built, and ${tests}` : 'This file was not built';
}

function remedy(runsElsewhere: boolean, isComplete: boolean): string {
  if (runsElsewhere)
    return "The project's test command runs cargo with several sets of features, and Ghost builds only the largest. Run that command yourself.";
  if (!isComplete)
    return "Ghost cannot read all the features of the project's test command. Spell out `--features` there.";
  return "To have Ghost run them, give `--features` or `--all-features` to `cargo test` in the Makefile's or justfile's test target, or in a cargo alias.";
}
