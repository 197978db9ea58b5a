// Reads pytest's configuration, and where a build finds its packages.

import { join } from 'node:path';
import { readText } from '../package-files.js';
import { asStrings, asTable, pickValue, readToml } from '../parsed-data.js';
import { joinPath, listAncestors } from '../paths.js';

/** The parts of pytest's configuration that say what it collects. Folders are project paths. */
export interface PytestSettings {
  configured: boolean;
  testPaths: string[];
  filePatterns: string[];
  /** The paths and globs of `--ignore` and `--ignore-glob`. */
  ignored: string[];
  /** The patterns of `norecursedirs`. */
  prunedFolders: string[];
  pythonPath: string[];
  /** Whether pytest puts a test file's own top folder on the import path. */
  insertsFolders: boolean;
  doctestModules: boolean;
  /** For files that are not Python. */
  doctestGlobs: string[];
  /** The modules that `-p` or the package's own entry points load into every run. */
  plugins: string[];
}

type Table = Record<string, unknown>;

export function readPytestSettings(root: string, packageDir: string): PytestSettings {
  const found = listAncestors(packageDir)
    .map((folder) => ({ folder, table: pytestTable(join(root, folder)) }))
    .find(({ table }) => table);
  const words = (key: string) => {
    const value = found?.table?.[key];
    return typeof value === 'string' ? value.split(/\s+/).filter(Boolean) : asStrings(value);
  };
  const folders = (key: string) => insideProject(found?.folder ?? '', words(key));
  const patterns = words('python_files');
  const options = words('addopts').map((word) => word.replace(/['"]/g, ''));
  const doctestGlobs = optionValues(options, '--doctest-glob');
  return {
    configured: found !== undefined,
    // pytest reads these only when it starts in the folder of its configuration.
    testPaths: found?.folder === packageDir ? folders('testpaths') : [],
    filePatterns: patterns.length > 0 ? patterns : ['test_*.py', '*_test.py'],
    ignored: insideProject(
      packageDir,
      ['--ignore', '--ignore-glob'].flatMap((name) => optionValues(options, name)),
    ),
    prunedFolders: words('norecursedirs'),
    pythonPath: folders('pythonpath'),
    insertsFolders: !options.some((word) => word.endsWith('importlib')),
    doctestModules: options.includes('--doctest-modules'),
    doctestGlobs: doctestGlobs.length > 0 ? doctestGlobs : ['test*.txt'],
    plugins: [...optionValues(options, '-p'), ...readEntryPlugins(root, found?.folder ?? packageDir)],
  };
}

/** Reads `--name value`, `--name=value` and `-nvalue`. */
function optionValues(options: string[], name: string): string[] {
  const joined = name.startsWith('--') ? `${name}=` : name;
  return options.flatMap((word, index) => {
    if (word === name) return options[index + 1] ?? [];
    return word.startsWith(joined) ? word.slice(joined.length) : [];
  });
}

function readEntryPlugins(root: string, folder: string): string[] {
  const entries = pickValue(readToml(root, folder, 'pyproject.toml'), 'project', 'entry-points', 'pytest11');
  return asStrings(Object.values(asTable(entries))).map((entry) => entry.replace(/:.*/, ''));
}

/** The folders that the build configuration takes packages from, as project paths. */
export function readSourceFolders(root: string, packageDir: string): string[] {
  const tool = pickValue(readToml(root, packageDir, 'pyproject.toml'), 'tool');
  const poetry = Object.values(asTable(pickValue(tool, 'poetry', 'packages')));
  const setupPy = /package_dir ?= ?\{\s{0,40}(?:''|""): ?['"]([\w./-]+)['"]/.exec(
    readText(root, packageDir, 'setup.py') ?? '',
  );
  const named = [
    pickValue(tool, 'setuptools', 'package-dir', ''),
    pickValue(tool, 'setuptools', 'packages', 'find', 'where'),
    pickValue(tool, 'pdm', 'build', 'package-dir'),
    pickValue(tool, 'maturin', 'python-source'),
    pickValue(tool, 'uv', 'build-backend', 'module-root'),
    ...poetry.map((entry) => pickValue(entry, 'from')),
    readIni(join(root, packageDir, 'setup.cfg'), 'options.packages.find')?.where,
    setupPy?.[1],
  ];
  return insideProject(packageDir, named.flatMap(asStrings));
}

/** In pytest's own order of precedence. */
function pytestTable(folder: string): Table | undefined {
  const pyproject = pickValue(readToml(folder, 'pyproject.toml'), 'tool', 'pytest');
  const table =
    readToml(folder, 'pytest.toml').pytest ??
    readToml(folder, '.pytest.toml').pytest ??
    readIni(join(folder, 'pytest.ini'), 'pytest') ??
    readIni(join(folder, '.pytest.ini'), 'pytest') ??
    pickValue(pyproject, 'ini_options') ??
    pyproject ??
    readIni(join(folder, 'tox.ini'), 'pytest') ??
    readIni(join(folder, 'setup.cfg'), 'tool:pytest');
  return table === undefined ? undefined : asTable(table);
}

function readIni(path: string, section: string): Record<string, string> | undefined {
  const lines = (readText(path) ?? '').split('\n').filter((line) => !/^[#;]/.test(line.trim()));
  const start = lines.findIndex((line) => line.startsWith(`[${section}]`));
  if (start < 0) return undefined;
  const values = new Map<string, string>();
  let key = '';
  for (const line of lines.slice(start + 1)) {
    if (line.startsWith('[')) break;
    const [head, name] = /^([\w-]+)[ \t]*[=:]/.exec(line) ?? [''];
    key = name ?? key;
    values.set(key, `${values.get(key) ?? ''} ${line.slice(head.length).trim()}`.trim());
  }
  return Object.fromEntries(values);
}

function insideProject(base: string, paths: string[]): string[] {
  return paths
    .filter((path) => !path.startsWith('/'))
    .map((path) => joinPath(base, path))
    .filter((path) => !path.startsWith('..'));
}
