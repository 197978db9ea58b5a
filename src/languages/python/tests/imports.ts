// Reads and writes import statements, in the order of isort.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { compareNames, groupImports } from '../../common/tests/module/imports.js';
import type { ImportLine } from '../../common/tests/module/syntax.js';
import { quote } from './literals.js';
import { isStandard } from './standard-library.js';
import type { Node } from './tree.js';

export function readImport(statement: Node): Import[] | undefined {
  if (!statement.is('import_statement', 'import_from_statement', 'future_import_statement')) return undefined;
  const from = statement.is('future_import_statement') ? '__future__' : statement.field('module_name')?.text;
  const names = statement.children.filter((child) => child.role === 'name' || child.is('wildcard_import'));
  return names.map((one) => {
    const name = (one.field('name') ?? one).text;
    const local = one.field('alias')?.text ?? name;
    return from === undefined ? { module: name, local } : { module: from, name, local };
  });
}

export function moduleImport(module: string): Import {
  return { module, local: module };
}

export function importLines(imports: Import[], dialect: Dialect): ImportLine[] {
  return groupImports(imports, (imported) => rankImport(imported, dialect), write);
}

function write(first: Import, group: Import[]): string {
  const { module, local } = first;
  if (first.name === undefined)
    return bindsPackage(first) || local === module ? `import ${module}` : `import ${module} as ${local}`;
  const names = group
    .map((one) => (one.name === one.local ? one.local : `${one.name} as ${one.local}`))
    .sort((a, b) => rankName(a) - rankName(b) || compareNames(a, b));
  const line = `from ${module} import ${names.join(', ')}`;
  if (line.length <= 88 || local === '*') return line;
  return `from ${module} import (\n${names.map((name) => `    ${name},\n`).join('')})`;
}

/** Constants, then classes, then functions. */
function rankName(name: string): number {
  if (/^[A-Z][A-Z\d_]+( |$)/.test(name)) return 0;
  return /^[A-Z]/.test(name) ? 1 : 2;
}

/** `import os.path` may be given with `os.path` or with `os` as its name. */
export function bindsPackage({ module, name, local }: Import): boolean {
  const parts = module.split('.');
  if (name !== undefined || parts.length === 1) return false;
  return local === module || (local === parts[0] && local !== parts.at(-1));
}

const groups = { future: 0, standard: 1, thirdParty: 2, importRoot: 3, afterRoot: 4, project: 5 };
const thirdParty =
  /^(pytest|numpy|pandas|requests|hypothesis|freezegun|pydantic|httpx|yaml|fastapi|flask|django)(\.|$)/;
const neverTheProjects =
  /^(asyncio|builtins|contextlib|datetime|math|os|pathlib|pytest|re|sys|tempfile|unittest)(\.|$)/;

/** In a group, `import a` comes before `from a import b`. An alias or a `*` has a statement of its own. */
export function rankImport(
  { module, name, local }: Import,
  dialect: Dialect,
): { group: number; key: string } {
  const group = chooseGroup(module, dialect);
  if (name === undefined) return { group, key: `a ${module} ${local}` };
  return { group, key: `b ${module} ${name === local && name !== '*' ? '' : local}` };
}

function chooseGroup(module: string, { importRoot }: Dialect): number {
  if (module === '__future__') return groups.future;
  // A script folder may well hold its own `calendar.py`, which is found only after the folder is on the path.
  if (importRoot !== undefined && !neverTheProjects.test(module)) {
    return isStandard(module) ? groups.afterRoot : groups.project;
  }
  if (isStandard(module)) return groups.standard;
  return thirdParty.test(module) ? groups.thirdParty : groups.project;
}

export const importRootImports = [moduleImport('sys'), { module: 'pathlib', name: 'Path', local: 'Path' }];

export function importRootLine(importRoot: string): ImportLine {
  const parts = importRoot.split('/').filter((part) => part !== '' && part !== '.');
  const inside = parts.findIndex((part) => part !== '..');
  const up = inside < 0 ? parts.length : inside;
  const folder = [up > 0 ? `parents[${up}]` : 'parent', ...parts.slice(up).map(quote)].join(' / ');
  return importRootOrder(`sys.path.insert(0, str(Path(__file__).resolve().${folder}))`);
}

export function importRootOrder(code: string): ImportLine {
  return { code, imports: [], group: groups.importRoot, key: code.replace(/[\s"',]/g, '') };
}

/**
 * E402 is an import below other code, F811 one that two branches both brought, and RUF100 a `noqa` that was not
 * needed. isort would move the import up.
 */
export function latePragma(mayBeRepeated: boolean): string {
  return `  # noqa: E402${mayBeRepeated ? ', F811' : ''}, RUF100  # isort: skip`;
}

/** What `latePragma` wrote, at the end of a line. */
export const latePragmaPattern = /\s*# noqa: E402(, F811)?, RUF100\s+# isort: skip$/;
