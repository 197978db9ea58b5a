// Chooses the class that Ghost's tests extend in a Django project: the one that the person's tests do.
import { basename } from 'node:path';
import type { Import } from '../../contracts/cases.js';
import { readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import type { PythonPackage } from '../python/package.js';

const djangoTestCase: Import = { module: 'django.test', name: 'TestCase', local: 'TestCase' };
const mostRead = 40;
/** Such as `class PauseTest(BaseTestCase):`. */
const subclass = /^class \w+\((\w+TestCase)\):/m;

const projectBases = new WeakMap<PythonPackage, Import | undefined>();

/** A file that is there keeps its class, since its tests count on what that sets up, or on an empty database. */
export function chooseDjangoTestCase(found: PythonPackage, testFile: string): Import {
  if (!projectBases.has(found)) projectBases.set(found, findProjectBase(found));
  const base = projectBases.get(found);
  const text = readText(found.project.root, testFile) ?? '';
  const hasOtherClass = /^class /m.test(text) && !text.includes(`(${base?.local})`);
  return base && !hasOtherClass ? base : djangoTestCase;
}

/** One that a good part of the person's test files extend, that rolls back, and that has no tests to inherit. */
function findProjectBase({ project: { root }, tests, importRoots }: PythonPackage): Import | undefined {
  const theirs = tests.filter((file) => !basename(file).includes('ghost'));
  const sample = theirs.filter((_, at) => at % Math.ceil(theirs.length / mostRead) === 0);
  const used = sample.flatMap((file) => {
    const text = readText(root, file) ?? '';
    const name = subclass.exec(text)?.[1];
    const module =
      name && new RegExp(`^from (\\w[\\w.]*) import (?:\\([^)]*|.*)\\b${name}\\b`, 'm').exec(text)?.[1];
    return module ? [`${module}:${name}`] : [];
  });
  const chosen = commonest(used);
  if (!chosen || used.filter((one) => one === chosen).length < sample.length / 3) return undefined;
  const [module = '', name = ''] = chosen.split(':');
  const path = module.replaceAll('.', '/');
  const text = importRoots
    .flatMap((folder) =>
      [`${path}.py`, `${path}/__init__.py`].map((file) => readText(root, joinPath(folder, file))),
    )
    .find(Boolean);
  const rollsBack = new RegExp(`^class ${name}\\(.*\\b(API)?TestCase\\b`, 'm').test(text ?? '');
  const isSound =
    text && rollsBack && /\b(django|rest_framework)\.test\b/.test(text) && !/^ +def test/m.test(text);
  return isSound ? { module, name, local: name } : undefined;
}
