// Reads whether and how the project has mypy check a file.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { asStrings, asTable } from '../../../languages/parsed-data.js';
import { joinPath, listAncestors, relativePath } from '../../../languages/paths.js';
import { matchesPaths, readSections, searches, toolTable } from './config-files.js';
import { findHook } from './pre-commit.js';

export interface MypySettings {
  folder: string;
  flags: string[];
  /** Whether a function without annotations is an error in this file. */
  demandsTypes: boolean;
}

type Table = Record<string, unknown>;

interface Config {
  folder: string;
  options: Table;
  overrides: Table[];
}

/** Nothing unless the project has mypy check this path. A configuration that names no files covers all. */
export function readMypySettings(root: string, path: string): MypySettings | undefined {
  const hook = findHook(root, path, 'mypy');
  const [found] = listAncestors(joinPath(path, '..')).flatMap((folder) => readConfig(root, folder) ?? []);
  const config = found ?? (hook && { folder: '', options: {}, overrides: [] });
  if (!config || hook?.applies === false || !covers(config, path)) return undefined;

  const flags =
    hook?.args.filter((arg) => /^--(?:strict|ignore-missing-imports|(?:dis)?allow-[a-z-]+)$/.test(arg)) ?? [];
  const flagged = Object.fromEntries(flags.map((flag) => [flag.slice(2).replaceAll('-', '_'), true]));
  const tables = [config.options, flagged, ...matchOverrides(config, nameModule(root, config, path))];
  if (isTrue(tables.findLast((table) => 'ignore_errors' in table)?.ignore_errors)) return undefined;
  const demands = tables.map(demandsTypes).findLast((demand) => demand !== undefined);
  return { folder: config.folder, flags, demandsTypes: demands ?? false };
}

/** In mypy's own order of precedence. */
function readConfig(root: string, folder: string): Config | undefined {
  const fromIni = (name: string): Config | undefined => {
    const sections = readSections(root, folder, name);
    const options = sections.get('mypy');
    const overrides = [...sections]
      .filter(([section]) => section.startsWith('mypy-'))
      .map(([section, values]) => ({ ...values, module: section.slice('mypy-'.length) }));
    return options && { folder, options, overrides };
  };
  const fromToml = (table: unknown): Config | undefined => {
    const options = asTable(table);
    return table ? { folder, options, overrides: [options.overrides ?? []].flat().map(asTable) } : undefined;
  };
  return (
    fromIni('mypy.ini') ??
    fromIni('.mypy.ini') ??
    fromToml(toolTable(root, folder, 'mypy')) ??
    fromIni('setup.cfg')
  );
}

function covers({ folder, options }: Config, path: string): boolean {
  const inner = relativePath(folder, path);
  const named = [
    ...splitList(options.files).map((file) => file.replace(/^\$\{?MYPY_CONFIG_FILE_DIR\}?/, '.')),
    ...splitList(options.packages).map((name) => `**/${name.replaceAll('.', '/')}`),
    ...splitList(options.modules).map((name) => `**/${name.replaceAll('.', '/')}.py`),
  ];
  // mypy tries `exclude` on each folder that it enters, too.
  const steps = [
    inner,
    ...listAncestors(joinPath(inner, '..'))
      .filter(Boolean)
      .map((above) => `${above}/`),
  ];
  const excluded = asStrings(options.exclude).some((pattern) =>
    steps.some((step) => searches(pattern, step)),
  );
  return !excluded && (named.length === 0 || matchesPaths(named, inner));
}

/** The name that mypy gives it: without `__init__.py`, tests/test_a.py is `test_a`, and `tests.*` misses it. */
function nameModule(root: string, { folder, options }: Config, path: string): string {
  const outermost = listAncestors(joinPath(path, '..')).findLast(
    (above) => above.length > folder.length && existsSync(join(root, above, '__init__.py')),
  );
  const base = isTrue(options.explicit_package_bases) ? folder : joinPath(outermost ?? path, '..');
  return relativePath(base, path).replace(/\.py$/, '').replaceAll('/', '.');
}

/** The weakest first: `a.*` by length, then other wildcards, then the module's own name. */
function matchOverrides({ overrides }: Config, module: string): Table[] {
  const rank = (pattern: string) => {
    if (!pattern.includes('*')) return 2000;
    return pattern.slice(0, -1).includes('*') ? 1000 : pattern.length;
  };
  const asPath = (name: string) => name.replaceAll('.', '/').replaceAll('*', '**');
  return overrides
    .flatMap((table) => splitList(table.module).map((pattern) => ({ pattern, table })))
    .filter(({ pattern }) =>
      pattern.includes('*') ? matchesPaths([asPath(pattern)], asPath(module)) : pattern === module,
    )
    .sort((a, b) => rank(a.pattern) - rank(b.pattern))
    .map(({ table }) => table);
}

function demandsTypes(table: Table): boolean | undefined {
  if ('disallow_untyped_defs' in table) return isTrue(table.disallow_untyped_defs);
  if ('allow_untyped_defs' in table) return !isTrue(table.allow_untyped_defs);
  return isTrue(table.strict) || undefined;
}

function splitList(value: unknown): string[] {
  return asStrings(value)
    .flatMap((item) => item.split(',').map((part) => part.trim()))
    .filter(Boolean);
}

function isTrue(value: unknown): boolean {
  return /^(?:true|yes|on|1)$/i.test(String(value));
}
