// Reads and writes `use` declarations, and knows those that tests commonly need.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect, Subject } from '../../../contracts/test-syntax.js';
import { expandPaths } from '../../common/shape.js';
import type { Syntax } from '../../syntax.js';
import { masked } from '../crate/items.js';

const standard =
  `cmp::Ordering collections::BTreeMap collections::BTreeSet collections::HashMap collections::HashSet
  collections::VecDeque borrow::Cow cell::RefCell io::Cursor path::Path path::PathBuf rc::Rc sync::Arc sync::Mutex
  time::Duration`
    .split(/\s+/)
    .map((path) => createImport(`std::${path}`.split('::')));
const prelude = /^(Result|Option|Ok|Err|Some|None|Vec|String|Box|Default|Iterator|From|Into|drop)$/;
/** A type, a function or a module that begins a path: `HashMap`, `total(`, `fs::`. */
const importableName = /(?<![.\w]|::)(?:[A-Z]\w*|[a-z_]\w*(?=\(|::))/g;

/** `as _` brings a trait's methods and no name, so its `local` is that of a glob. */
function createImport(parts: string[], alias?: string): Import {
  const module = parts.slice(0, -1).join('::');
  const name = parts.at(-1) ?? '';
  if (name === '*') return { module, local: '*' };
  if (name === 'self') return createImport(parts.slice(0, -1), alias);
  return { module, name, local: alias === '_' ? '*' : (alias ?? name) };
}

export function readImport(node: Syntax): Import[] | undefined {
  if (node.type !== 'use_declaration') return undefined;
  const paths = expandPaths(masked(node.get('argument')?.text ?? ''), /::/);
  return paths.map(({ parts, alias }) => createImport(parts, alias));
}

export const writePath = ({ module, name }: Import): string =>
  [module, name ?? '*'].filter(Boolean).join('::');

export function listSubjectImports({ symbol, placement }: Subject): Import[] {
  const way = placement.ways?.[symbol.name];
  return Array.isArray(way) ? way : [];
}

export const isOwnTrait = (one: Import, { offered = [] }: Dialect): boolean =>
  offered.some((other) => other.local === '*' && writePath(other) === writePath(one));

/** One a line, so that each can go with its last test. Rustfmt keeps them so. */
export function renderImports(imports: Import[]): string {
  const writeAlias = ({ name, local }: Import) => {
    if (!name || name === local) return '';
    return local === '*' ? ' as _' : ` as ${local}`;
  };
  return imports
    .map((one) => `use ${writePath(one)}${writeAlias(one)};`)
    .sort()
    .join('\n');
}

/** The library's and the standard library's, for the names that the code uses and does not declare. */
export function guessImports(code: string, { offered = [] }: Dialect): Import[] {
  const names = [...new Set(code.match(importableName))];
  const isDeclared = (name: string) =>
    new RegExp(
      `\\b(fn|struct|enum|type|trait|const|static|mod|let( mut)?) ${name}\\b|\\buse [^;]*\\b${name}\\b(?!::)`,
    ).test(code);
  const known = [...offered, ...standard];
  return names
    .flatMap((name) => known.find(({ local }) => local === name) ?? [])
    .filter(({ local }) => !prelude.test(local) && !isDeclared(local));
}
