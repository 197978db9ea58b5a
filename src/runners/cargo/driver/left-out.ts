/** Names the tests that are not built, since a feature is off. */

import { readFileSync } from 'node:fs';
import type { LeftOut } from '../../../contracts/results.js';
import { endOfBrackets, masked, testAttribute } from '../../../languages/rust/crate/items.js';
import type { RustModule } from '../../../languages/rust/crate/tree.js';
import type { Features } from './features.js';
import type { Crate } from './targets.js';

/** A test, or with no name the whole file, and all that must hold for it to be built. */
interface Gated {
  name?: string;
  conditions: string[];
}

const maxNames = 5;

export function findLeftOut(crates: Crate[], features: Features, file: string): LeftOut | undefined {
  const all = crates.filter(({ hasTests }) => hasTests).flatMap((crate) => findGatedTests(crate, file));
  const isEnabled = (enabled: Set<string>, { conditions }: Gated) =>
    conditions.every((condition) => evaluateCondition(condition, enabled) !== false);
  // A file can be part of several crates, and a test can be written once for each side of a condition.
  const built = new Set(all.filter((one) => isEnabled(features.enabled, one)).map(({ name }) => name));
  const missing = all.filter(({ name }) => !built.has(name));
  if (missing.length === 0) return undefined;

  const unmet = missing.flatMap(({ conditions }) =>
    conditions.filter((one) => evaluateCondition(one, features.enabled) === false),
  );
  const runsElsewhere = missing.some((one) => features.others.some((enabled) => isEnabled(enabled, one)));
  const cause = `${describe(missing)}, for want of \`${[...new Set(unmet)].join('` and `')}\`.`;
  return {
    file,
    reason: `${cause}\n${chooseRemedy(runsElsewhere, features.isComplete)}`,
    excused: features.isComplete && !runsElsewhere,
  };
}

function findGatedTests({ modules, requiredFeatures }: Crate, file: string): Gated[] {
  const required = requiredFeatures.map((name) => `feature = "${name}"`);
  const gated: Gated[] = [];
  for (const module of modules.filter((one) => one.file === file)) {
    const conditions = [...required, ...listModuleConditions(module)];
    if (module.inline.length === 0) gated.push({ conditions });
    for (const { kind, name, attributes } of module.items) {
      if (kind !== 'fn' || !testAttribute.test(attributes)) continue;
      const path = [...module.inline, name].join('::');
      gated.push({ name: path, conditions: [...conditions, ...readConditions(attributes)] });
    }
  }
  return gated;
}

function listModuleConditions(module: RustModule | undefined): string[] {
  if (!module) return [];
  const { parent, item, file, items, inline } = module;
  // `#![cfg(…)]` stands inside the module, before its first item.
  const start = inline.length > 0 ? item?.start : 0;
  const head = readFileSync(file, 'utf8').slice(start, items[0]?.start ?? start);
  const declared = inline.length > 0 ? [] : readConditions(item?.attributes ?? '');
  return [...listModuleConditions(parent), ...declared, ...readConditions(head)];
}

function describe(missing: Gated[]): string {
  const names = [...new Set(missing.flatMap(({ name }) => name ?? []))];
  const more = names.length > maxNames ? ` and ${names.length - maxNames} more` : '';
  const tests = `${names.slice(0, maxNames).join(', ')}${more} did not run`;
  if (missing.every(({ name }) => name)) return tests;
  return names.length > 0 ? `This file was not built, and ${tests}` : 'This file was not built';
}

function chooseRemedy(runsElsewhere: boolean, isComplete: boolean): string {
  if (runsElsewhere)
    return "The project's test command runs cargo with several sets of features, and Ghost builds only the largest. Run that command yourself.";
  if (!isComplete)
    return "Ghost cannot read all the features of the project's test command. Spell out `--features` there.";
  return "To have Ghost run them, give `--features` or `--all-features` to `cargo test` in the Makefile's or justfile's test target, or in a cargo alias.";
}

/** The conditions in these attributes, such as `all(unix, feature = "metric")`. */
export function readConditions(attributes: string): string[] {
  const code = masked(attributes);
  return Array.from(code.matchAll(/#!?\[\s*cfg\s*\(/g), (found) => {
    const start = found.index + found[0].length;
    return attributes
      .slice(start, endOfBrackets(code, start - 1) - 1)
      .replace(/\s+/g, ' ')
      .trim();
  });
}

/** In a build of tests with these features. Nothing where it depends on something else, such as the system. */
export function evaluateCondition(condition: string, features: Set<string>): boolean | undefined {
  const feature = /^feature ?= ?"([^"]*)"$/.exec(condition)?.[1];
  if (feature !== undefined) return features.has(feature);
  if (condition === 'test') return true;
  const [, operator, inner = ''] = /^(all|any|not) ?\((.*)\)$/.exec(condition) ?? [];
  if (!operator) return undefined;
  const values = splitOperands(inner).map((operand) => evaluateCondition(operand, features));
  if (operator === 'all' && values.includes(false)) return false;
  if (operator === 'any' && values.includes(true)) return true;
  if (values.includes(undefined)) return undefined;
  return operator === 'not' ? !values[0] : operator === 'all';
}

function splitOperands(text: string): string[] {
  const code = masked(text);
  const operands: string[] = [];
  let start = 0;
  for (let at = 0; at <= code.length; at++) {
    if (code[at] === '(') at = endOfBrackets(code, at) - 1;
    else if (code[at] === ',' || at === code.length) {
      operands.push(text.slice(start, at).trim());
      start = at + 1;
    }
  }
  return operands.filter(Boolean);
}
