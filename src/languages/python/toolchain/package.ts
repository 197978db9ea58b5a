import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import picomatch from 'picomatch';
import type { Project } from '../../../project/project.js';
import { filesOfPackage, joinPath, readText, upwardFrom } from '../../package-files.js';
import { hasPackage, type Installation } from './installation.js';
import { findInterpreter } from './interpreter.js';
import { type PytestSettings, readPytestSettings, readSourceFolders } from './settings.js';

export const manifests = [
  'pyproject.toml',
  'setup.py',
  'setup.cfg',
  'pytest.ini',
  'tox.ini',
  'Pipfile',
  'requirements.txt',
];

/** All that is known of one Python package. Folders and files are project paths. */
export interface PythonPackage {
  project: Project;
  dir: string;
  installation: Installation;
  framework: 'pytest' | 'unittest';
  pytest: PytestSettings;
  /** Where imports start, most specific first. The last is the package's own folder. */
  importRoots: string[];
  tests: string[];
}

/** A manifest inside an importable package or a folder of tests belongs to the package around it. */
export function nearestPackage(root: string, file: string): string {
  const has = (folder: string, name: string) => existsSync(join(root, folder, name));
  const isPackage = (folder: string) =>
    has(folder, 'pyproject.toml') ||
    (manifests.some((name) => has(folder, name)) &&
      !has(folder, '__init__.py') &&
      !/^(?:tests?|src)$/.test(basename(folder)));
  return upwardFrom(joinPath(file, '..')).find(isPackage) ?? '';
}

export async function readPackage(project: Project, dir: string): Promise<PythonPackage> {
  const { root, config } = project;
  const installation = await findInterpreter(project, dir);
  const pytest = readPytestSettings(root, dir);
  const usesPytest = config.tests.framework !== 'unittest' && hasPackage(installation, 'pytest');
  const src = joinPath(dir, 'src');
  const srcLayout = existsSync(join(root, src)) && !existsSync(join(root, src, '__init__.py'));
  const roots = [...pytest.pythonPath, ...readSourceFolders(root, dir), ...(srcLayout ? [src] : [])];
  const isTest = fileMatcher([...pytest.filePatterns, 'test_*.py', 'tests.py']);
  return {
    project,
    dir,
    installation,
    framework: usesPytest ? 'pytest' : 'unittest',
    pytest,
    importRoots: [...new Set(roots.filter((folder) => folder !== dir)), dir],
    tests: filesOfPackage(join(root, dir), ['pyproject.toml', 'setup.py', 'pyvenv.cfg', 'conda-meta'])
      .map((file) => joinPath(dir, file))
      .filter((file) => file.endsWith('.py') && isTest(file)),
  };
}

/** As pytest matches `python_files`: against the name, or the end of the path if the pattern has a slash. */
export function fileMatcher(patterns: string[]): (file: string) => boolean {
  return picomatch(
    patterns.map((pattern) => `**/${pattern}`),
    { dot: true },
  );
}

/** Whether unittest would find nothing to run in it, or fail to import it without pytest. */
export function needsPytest(root: string, file: string): boolean {
  const text = readText(root, file) ?? '';
  if (/^(?:import|from) pytest\b/m.test(text)) return true;
  return /^(?:def test|async def test|class Test\w*:)/m.test(text) && !/TestCase|unittest\.main/.test(text);
}
