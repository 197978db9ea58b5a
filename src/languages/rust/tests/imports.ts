import type { Import } from '../../../contracts/cases.js';
import type { Subject } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { pathsIn } from '../../common/shape.js';
import type { Syntax } from '../../syntax.js';
import { masked } from '../crate/items.js';

const standard =
  `cmp::Ordering collections::BTreeMap collections::BTreeSet collections::HashMap collections::HashSet
  collections::VecDeque borrow::Cow cell::RefCell io::Cursor path::Path path::PathBuf rc::Rc sync::Arc sync::Mutex
  time::Duration`
    .split(/\s+/)
    .map((path) => importOf(`std::${path}`.split('::')));
const prelude = /^(Result|Option|Ok|Err|Some|None|Vec|String|Box|Default|Iterator|From|Into|drop)$/;

/** `as _` brings a trait's methods and no name, so its `local` is that of a glob. */
function importOf(parts: string[], alias?: string): Import {
  const [module, name = ''] = [parts.slice(0, -1).join('::'), parts.at(-1)];
  if (name === '*') return { module, local: '*' };
  if (name === 'self') return importOf(parts.slice(0, -1), alias);
  return { module, name, local: alias === '_' ? '*' : (alias ?? name) };
}

export function readImport(node: Syntax): Import[] | undefined {
  if (node.type !== 'use_declaration') return undefined;
  const paths = pathsIn(masked(node.get('argument')?.text ?? ''), /::/);
  return paths.map(({ parts, alias }) => importOf(parts, alias));
}

export const pathOf = ({ module, name }: Import): string => [module, name ?? '*'].filter(Boolean).join('::');

export function wayTo({ symbol, placement }: Subject): Import[] {
  const way = placement.ways?.[symbol.name];
  return Array.isArray(way) ? way : [];
}

export const isOwnTrait = (one: Import, { offered = [] }: Dialect): boolean =>
  offered.some((other) => other.local === '*' && pathOf(other) === pathOf(one));

/** One a line, so that each can go with its last test. Rustfmt keeps them so. */
export function renderImports(imports: Import[]): string {
  const aliasOf = ({ name, local }: Import) =>
    name && name !== local ? ` as ${local === '*' ? '_' : local}` : '';
  return imports
    .map((one) => `use ${pathOf(one)}${aliasOf(one)};`)
    .sort()
    .join('\n');
}

/** The library's and the standard library's, for the names that the code uses and does not declare. */
export function importsFor(code: string, { offered = [] }: Dialect): Import[] {
  const used = code.matchAll(/(?<![.\w]|::)(?:[A-Z]\w*|[a-z_]\w*(?=\(|::))/g);
  const isDeclared = (name: string) =>
    new RegExp(
      `\\b(fn|struct|enum|type|trait|const|static|mod|let( mut)?) ${name}\\b|\\buse [^;]*\\b${name}\\b(?!::)`,
    ).test(code);
  return [...new Set([...used].map(([name]) => name))].flatMap((name) => {
    const found = [...offered, ...standard].find(({ local }) => local === name);
    return found && !prelude.test(name) && !isDeclared(name) ? found : [];
  });
}
