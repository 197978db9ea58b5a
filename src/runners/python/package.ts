// Reads a Python package.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import picomatch from 'picomatch';
import type { Project } from '../../contracts/project.js';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { joinPath, listAncestors } from '../../languages/paths.js';
import {
  type PytestSettings,
  readPytestSettings,
  readSourceFolders,
} from '../../languages/python/settings.js';
import { holdsTestCase } from '../../languages/python/test-case.js';
import { hasPackage, type PythonInstallation } from './installation.js';
import { findInterpreter } from './interpreter.js';

const manifests = [
  'pyproject.toml',
  'setup.py',
  'setup.cfg',
  'pytest.ini',
  'tox.ini',
  'Pipfile',
  'requirements.txt',
  'manage.py',
];

/** A folder that holds one of these is another package, or an environment. */
export const innerPackageMarks = ['pyproject.toml', 'setup.py', 'pyvenv.cfg', 'conda-meta'];

/** All that is known of one Python package. Folders and files are project paths. */
export interface PythonPackage {
  project: Project;
  dir: string;
  installation: PythonInstallation;
  framework: 'pytest' | 'unittest';
  pytest: PytestSettings;
  /** Where imports start, most specific first. The last is the package's own folder. */
  importRoots: string[];
  tests: string[];
  /** Most of the person's tests are in `TestCase` classes. */
  prefersClasses: boolean;
  django?: DjangoProject;
}

export const hasUnittestName = fileMatcher(['test*.py', '*_test.py']);

interface DjangoProject {
  /** The project path of manage.py. */
  manage?: string;
  /** The settings module that the tests' own configuration names. */
  testSettings?: string;
  /** The first that manage.py names. */
  usualSettings?: string;
}

const testConfigurations = ['pytest.toml', 'pytest.ini', 'pyproject.toml', 'tox.ini', 'setup.cfg'];

/** As in `DJANGO_SETTINGS_MODULE = shop.settings` and `setdefault("DJANGO_SETTINGS_MODULE", "shop.settings")`. */
const settingsModule = /DJANGO_SETTINGS_MODULE['"]?\]? ?[=,]\s{0,20}['"]?([\w.]+)/;

/** A manifest inside an importable package or a folder of tests belongs to the package around it. */
export function nearestPackage(root: string, file: string): string {
  const has = (folder: string, name: string) => existsSync(join(root, folder, name));
  const isPackage = (folder: string) =>
    has(folder, 'pyproject.toml') ||
    (manifests.some((name) => has(folder, name)) &&
      !has(folder, '__init__.py') &&
      !/^(?:tests?|src)$/.test(basename(folder)));
  return listAncestors(joinPath(file, '..')).find(isPackage) ?? '';
}

export async function readPackage(project: Project, dir: string): Promise<PythonPackage> {
  const { root, config } = project;
  const installation = await findInterpreter(project, dir);
  const pytest = readPytestSettings(root, dir);
  const src = joinPath(dir, 'src');
  const srcLayout = existsSync(join(root, src)) && !existsSync(join(root, src, '__init__.py'));
  const roots = [...pytest.pythonPath, ...readSourceFolders(root, dir), ...(srcLayout ? [src] : [])];
  const isTest = fileMatcher([...pytest.filePatterns, 'test_*.py', 'tests.py']);
  const tests = filesOfPackage(join(root, dir), innerPackageMarks)
    .map((file) => joinPath(dir, file))
    .filter((file) => file.endsWith('.py') && isTest(file));
  const django = hasPackage(installation, 'django') ? readDjangoProject(root, dir) : undefined;
  // Without its plugin, pytest neither sets Django up nor makes the test database.
  const suitsPytest = () =>
    !django || hasPackage(installation, 'pytest_django') || tests.some((file) => needsPytest(root, file));
  const usesPytest =
    config.tests.framework !== 'unittest' && hasPackage(installation, 'pytest') && suitsPytest();
  const sample = tests.filter((file) => !basename(file).includes('ghost')).slice(0, 40);
  const classes = sample.filter((file) => holdsTestCase(readText(root, file) ?? ''));
  return {
    project,
    dir,
    installation,
    framework: usesPytest ? 'pytest' : 'unittest',
    pytest,
    importRoots: [...new Set(roots.filter((folder) => folder !== dir)), dir],
    tests,
    prefersClasses: config.tests.framework !== 'pytest' && classes.length > sample.length / 2,
    django,
  };
}

/** As pytest matches `python_files`: against the name, or the end of the path if the pattern has a slash. */
export function fileMatcher(patterns: string[]): (file: string) => boolean {
  return picomatch(
    patterns.map((pattern) => `**/${pattern}`),
    { dot: true },
  );
}

/** Such a file holds fixtures or makes a package, whatever the patterns say. */
export function isSupportFile(file: string): boolean {
  return ['conftest.py', '__init__.py'].includes(basename(file));
}

/** Whether unittest would find nothing to run in it, or fail to import it without pytest. */
export function needsPytest(root: string, file: string): boolean {
  const text = readText(root, file) ?? '';
  if (/^(?:import|from) pytest\b/m.test(text)) return true;
  if (/TestCase|unittest\.main|load_tests/.test(text)) return false;
  if (/^(?:async )?def test/m.test(text)) return true;
  const plainClasses = [...text.matchAll(/^class (Test\w*):/gm)].map(([, name]) => name);
  // One that is mixed into others may well be run by unittest.
  return plainClasses.some(
    (name) => !new RegExp(`[(,] ?${name}[,)]|class ${name}(?<=Mixin|Base):`).test(text),
  );
}

function readDjangoProject(root: string, dir: string): DjangoProject | undefined {
  const readSettingsModule = (file: string) => settingsModule.exec(readText(root, file) ?? '')?.[1];
  const testSettings = testConfigurations
    .map((name) => readSettingsModule(joinPath(dir, name)))
    .find(Boolean);
  // Flask projects have a manage.py too.
  const manage = ['manage.py', 'src/manage.py']
    .map((name) => joinPath(dir, name))
    .find((file) => /django/i.test(readText(root, file) ?? ''));
  // With the variable set, pytest-django would load settings before such a conftest.py can.
  const configuresItself = ['conftest.py', 'tests/conftest.py'].some((name) =>
    /settings\.configure\(|DJANGO_SETTINGS_MODULE/.test(readText(root, dir, name) ?? ''),
  );
  if (!manage) return testSettings ? { testSettings } : undefined;
  return { manage, testSettings, usualSettings: configuresItself ? undefined : readSettingsModule(manage) };
}
