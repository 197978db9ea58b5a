// Explains a failure that comes of a Python package that is missing.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { quote } from 'shell-quote';
import type { Failure } from '../../contracts/results.js';
import type { Layer } from '../../contracts/sandbox.js';
import { filesOfPackage } from '../../languages/package-files.js';
import { listAncestors } from '../../languages/paths.js';
import { committedFiles } from '../../project/git.js';
import { showPath } from '../programs.js';
import { hasPackage } from './installation.js';
import type { PythonPackage } from './package.js';

export function missingDependency(found: PythonPackage, failure: Failure, layer?: Layer): string | undefined {
  if (failure.type === 'ImproperlyConfigured' && failure.message.includes('settings are not configured')) {
    return `Django's settings were not loaded.\nRun \`${installCommand(found, 'pytest-django')}\`, and set DJANGO_SETTINGS_MODULE in pytest's configuration.`;
  }
  // A dotted name means that the package is there, and the import asks for a part that it lacks.
  const name = /No module named '(\w{1,100})'/.exec(failure.message)?.[1];
  if (!name || hasPackage(found.installation, name) || isProjectModule(found, name, layer)) return undefined;
  return (
    `${found.installation.interpreter} has no module "${name}".\n` +
    `Install the project's dependencies, or the package that provides it: \`${installCommand(found, '<package>')}\`.`
  );
}

/** Code that can do without a package catches the failed import, and says in words of its own what to install. */
export function claimedDependency(found: PythonPackage, { type = '', message }: Failure): string | undefined {
  const isClaim =
    /^(Import|ModuleNotFound)Error$/.test(type) &&
    !/^(No module named|cannot import name) /.test(message) &&
    /\b(install(ed)?|require[sd]|optional dependenc(y|ies))\b/i.test(message);
  if (!isClaim) return undefined;
  return (
    `An optional dependency is missing: ${message.replace(/\s+/g, ' ')}\n` +
    `Install it with \`${installCommand(found, '<package>')}\`, or skip the tests that need it.`
  );
}

export function installCommand({ project, dir, installation }: PythonPackage, name: string): string {
  const has = (file: string) =>
    listAncestors(dir).some((folder) => existsSync(join(project.root, folder, file)));
  const group = name.startsWith('pytest');
  if (has('uv.lock')) return `uv add ${group ? '--dev ' : ''}${name}`;
  if (has('poetry.lock')) return `poetry add ${group ? '--group dev ' : ''}${name}`;
  const python = quote([showPath(project.root, installation.interpreter)]);
  return hasPackage(installation, 'pip')
    ? `${python} -m pip install ${name}`
    : `uv pip install --python ${python} ${name}`;
}

/** Also one that was just deleted or renamed, which the last commit or git's index still lists: that is the code's fault. */
function isProjectModule({ project, dir }: PythonPackage, name: string, layer?: Layer): boolean {
  const files = [
    ...filesOfPackage(join(project.root, dir), ['pyvenv.cfg', 'conda-meta']),
    ...(layer?.keys() ?? []),
  ];
  const isModule = (file: string) =>
    file.endsWith('.py') && (basename(file) === `${name}.py` || `/${file}`.includes(`/${name}/`));
  if (files.some(isModule) || committedFiles(project.root).some(isModule)) return true;
  const index = join(project.root, '.git', 'index');
  if (!existsSync(index) || !statSync(index).isFile()) return false;
  // Each path in the index follows its own length, and ends with a zero byte.
  const listed = readFileSync(index);
  return [`${name}.py`, `${name}/__init__.py`].some((path) =>
    ['/', String.fromCharCode(path.length)].some((before) => listed.includes(`${before}${path}\0`)),
  );
}
