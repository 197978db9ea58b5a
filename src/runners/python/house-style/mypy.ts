// Checks one file with the project's own mypy, if and as its settings ask.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { RunEnvironment, TypeProblem } from '../../../contracts/runner.js';
import type { Box } from '../../../contracts/sandbox.js';
import { asStrings, asTable } from '../../../languages/parsed-data.js';
import { isInside, joinPath, relativePath } from '../../../languages/paths.js';
import { ancestorFolders } from '../../../project/folders.js';
import { parseProblems, runTool, toPathArgument } from '../../run-tool.js';
import { findHook, matchesPaths, readSections, searches, toolTable } from './config-files.js';
import { findPythonTool } from './program.js';

interface MypySettings {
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

const outputFlags = ['--no-pretty', '--no-color-output', '--show-error-codes', '--hide-absolute-path'];
/** `:3:7: error: Incompatible types …` */
const errorAfterPath = /^:(\d+)(?::\d+){0,3}: error: (.+)/;

export async function mypyErrors(
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<TypeProblem[]> {
  const { project, toolchain } = runEnvironment;
  const settings = readMypySettings(project.root, path);
  if (!settings) return [];
  const { folder, flags } = settings;
  const args = [
    ...flags,
    ...outputFlags,
    `--python-executable=${toolchain.interpreter}`,
    toPathArgument(folder, path),
  ];
  const mypy = findPythonTool(runEnvironment, folder, 'mypy', ...args);
  if (!mypy) return [];
  const environment = (box: Box) => ({
    ...mypy.environment?.(box),
    MYPYPATH: sourceFolders(toolchain.environment(box).PYTHONPATH ?? '', box, folder),
  });
  const output = await runTool({ ...mypy, environment }, runEnvironment, { [path]: text });
  const problems = parseProblems(output.split('\n'), relativePath(folder, path), errorAfterPath);
  // What mypy finds depends on the other files that the project's own command gives it.
  return problems.filter(({ message }) => !message.endsWith('[import-not-found]'));
}

/** `mypy src tests` finds the packages in src by itself. The first folder on the import path is Ghost's own. */
function sourceFolders(importPath: string, box: Box, folder: string): string {
  return importPath
    .split(delimiter)
    .slice(1)
    .filter((each) => isInside(box.root, each) && each !== join(box.root, folder))
    .join(delimiter);
}

/** Nothing unless the project has mypy check this path. A configuration that names no files covers all. */
export function readMypySettings(root: string, path: string): MypySettings | undefined {
  const hook = findHook(root, path, 'mypy');
  const [found] = ancestorFolders(path).flatMap((folder) => readConfig(root, folder) ?? []);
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
  const entered = ancestorFolders(inner).filter(Boolean);
  const steps = [inner, ...entered.map((above) => `${above}/`)];
  const excluded = asStrings(options.exclude).some((pattern) =>
    steps.some((step) => searches(pattern, step)),
  );
  return !excluded && (named.length === 0 || matchesPaths(named, inner));
}

/** The name that mypy gives it: without `__init__.py`, tests/test_a.py is `test_a`, and `tests.*` misses it. */
function nameModule(root: string, { folder, options }: Config, path: string): string {
  const outermost = ancestorFolders(path).findLast(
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
