import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ProjectScope } from '../../src/project/scope.js';
import { projectOf } from '../support/folder.js';

const scopeOf = (project) => new ProjectScope(project, () => 'selected');

function expectIgnored(scope, ignored, kept) {
  const isIgnored = (path) => scope.ignored(path.replace(/\/$/, ''), path.endsWith('/'));
  expect([...ignored, ...kept].filter(isIgnored)).toEqual(ignored);
}

test("prunes tools' folders, but not code that shares their names", () => {
  const scope = scopeOf(
    projectOf({ 'py311/pyvenv.cfg': '', 'web/package.json': '{}', 'coverage/__init__.py': '' }),
  );
  expectIgnored(
    scope,
    [
      'node_modules/',
      'a/node_modules/b/package.json',
      '.git/',
      '.ghost/',
      'a/__pycache__/',
      'py311/',
      'dist/',
      'web/build/a.js',
    ],
    ['', 'src/build/', 'coverage/', 'web/package.json', '.gitignore', 'ghost.toml'],
  );
});

test('follows nested ignore files as git does, and lets settings through', () => {
  const scope = scopeOf(
    projectOf({
      '.gitignore': '\uFEFF*.gen.ts\r\n/tmp/\r\n*.json\r\n.env\r\n',
      'app/.gitignore': '!kept.gen.ts\nlocal.py',
      '.git/info/exclude': 'mine.py',
      '.ghostignore': 'legacy/',
    }),
  );
  const ignored = ['a.gen.ts', 'app/b.gen.ts', 'tmp/', 'app/local.py', 'mine.py', 'legacy/a.test.ts'];
  expectIgnored(scope, ignored, [
    'app/kept.gen.ts',
    'app/tmp/',
    'local.py',
    'tsconfig.json',
    'package.json',
    '.env',
  ]);
  expect(['mine.py', 'tmp/a.py', 'legacy/a.py', 'local.py'].map((path) => scope.private(path))).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test("a project inside a repository heeds the repository's rules, unless they ignore it whole", () => {
  const project = projectOf({ '.git/HEAD': '', '.gitignore': 'secret.py\nscratch/' });
  expectIgnored(scopeOf({ ...project, root: join(project.root, 'app') }), ['secret.py'], ['a.py']);
  expectIgnored(scopeOf({ ...project, root: join(project.root, 'scratch/demo') }), [], ['a.py']);
});

test("Ghost's tests count even when git ignores them for being Ghost's", () => {
  const scope = scopeOf(projectOf({ '.gitignore': '*ghost*\nold/' }));
  expectIgnored(
    scope,
    ['ghost-notes.ts', 'old/a.ghost.test.ts'],
    ['a.ghost.test.ts', 'tests/ghost/', 'tests/ghost/test_a_ghost.py'],
  );
});

test('generates for source only', () => {
  const scope = scopeOf(
    projectOf({}, { scanner: { ignore_dirs: ['./app/migrations/', ''], ignore_files: ['*_old.py'] } }),
  );
  const others = [
    'a.d.ts',
    'vite.config.ts',
    'setup.py',
    'manage.py',
    'a.test.ts',
    'app/migrations/a.py',
    'a_old.py',
  ];
  const sources = ['src/config.ts', 'migrations/a.py', 'shop/__init__.py'];
  expect([...others, ...sources].filter((path) => scope.generates(path))).toEqual(sources);
});
