// Whether the project's own test command would take a new file of Python tests, as far as reading can tell.

import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import picomatch from 'picomatch';
import { readText } from '../../languages/package-files.js';
import { joinPath, listAncestors, relativePath } from '../../languages/paths.js';
import { isWithin } from '../../project/folders.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { configuredCommand, startsRunner } from '../command/detect.js';
import { fileMatcher, type PythonPackage } from './package.js';

/** The list in `collect_ignore = ["legacy"]` and `collect_ignore_glob = [...]`, at the top level of a conftest.py. */
const ignoreList = /^collect_ignore(?:_glob)? ?\+?= ?\[([^\]]*)\]/gm;
const quoted = /['"]([^'"\n]+)['"]/g;

/** See `Toolchain.explainUncollected`. pytest applies its own configuration when Ghost runs the file. */
export function explainUncollected(found: PythonPackage, file: string): string | undefined {
  const named = listCommandPaths(found);
  if (named.length > 0 && !named.some((path) => isWithin(file, path)))
    return `[tests] command runs only ${named.join(', ')}.`;
  if (found.framework === 'unittest') return explainUndiscovered(found, file);
  if (found.pytest.configured || fileMatcher(found.pytest.filePatterns)(file)) return undefined;
  return `It takes only files named ${found.pytest.filePatterns.join(' or ')}.`;
}

/** Whether a file in this folder stands a chance. It decides where a new file goes, and refuses none. */
export function isSearched(found: PythonPackage, folder: string): boolean {
  const file = joinPath(folder, 'test_any_ghost.py');
  if (explainUncollected(found, file)) return false;
  return found.framework !== 'pytest' || !isIgnoredByPytest(found, file);
}

/** The tests' files and folders that `[tests] command` gives to pytest. */
function listCommandPaths({ project, framework, tests }: PythonPackage): string[] {
  const command = configuredCommand(project);
  if (!command || framework !== 'pytest' || !startsRunner(command, 'pytest')) return [];
  const words = command.script.split(/\s+/);
  const given = words.slice(words.findIndex((word) => basename(word) === 'pytest') + 1);
  return given
    .filter(
      (word, at) => !word.startsWith('-') && !/^--(ignore|deselect|cov|rootdir)/.test(given[at - 1] ?? ''),
    )
    .map((word) => joinPath(word))
    .filter((path) => tests.some((file) => isWithin(file, path)));
}

/** Discovery starts in the package's folder, or in one that the person names since it holds their tests. */
function explainUndiscovered(
  { project, dir, tests, django }: PythonPackage,
  file: string,
): string | undefined {
  const theirs = tests.filter((path) => !mayBeGhosts(path));
  const hasUsualName = fileMatcher(['test*.py']);
  const hasOtherName = fileMatcher(['*_test.py']);
  if (!hasUsualName(file) && !(hasOtherName(file) && theirs.some((path) => hasOtherName(path))))
    return 'It takes only files named test*.py.';
  const findStart = (path: string) =>
    listAncestors(joinPath(path, '..')).find(
      (folder) => folder === dir || !existsSync(join(project.root, folder, '__init__.py')),
    );
  const start = findStart(file);
  const starts = [dir, ...theirs.map(findStart), django?.manage && joinPath(django.manage, '..')];
  if (starts.includes(start)) return undefined;
  return `It enters no folder without an __init__.py, and ${start} has none.`;
}

function isIgnoredByPytest({ project, dir, pytest }: PythonPackage, file: string): boolean {
  const folders = listAncestors(joinPath(file, '..')).filter((folder) => isWithin(folder, dir));
  const inConftests = folders.flatMap((folder) => {
    const lists = (readText(project.root, folder, 'conftest.py') ?? '').matchAll(ignoreList);
    const entries = [...lists].flatMap(([, list = '']) => [...list.matchAll(quoted)]);
    return entries.map(([, entry = '']) => joinPath(folder, entry));
  });
  const matches = (pattern: string, path: string) =>
    picomatch.isMatch(path, pattern, { bash: true, dot: true });
  const isIgnored = (path: string) =>
    [...pytest.ignored, ...inConftests].some((pattern) => pattern && matches(pattern, path));
  const isPruned = (folder: string) =>
    folder !== dir &&
    !pytest.testPaths.some((path) => isWithin(path, folder)) &&
    pytest.prunedFolders.some(
      (pattern) => matches(pattern, basename(folder)) || matches(pattern, relativePath(dir, folder)),
    );
  return [file, ...folders].some((path) => path && isIgnored(path)) || folders.some(isPruned);
}
