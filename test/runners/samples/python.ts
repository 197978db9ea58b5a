import { useAppsPython } from '../../support/apps.js';

function unittestSample(name, { header, base, ...rest }) {
  return {
    name,
    needs: [],
    mixed: 'shop/test_mixed.py',
    passes: ['Cart', 'test_adds'],
    namesake: ['Cart', 'test_adds_twice'],
    fails: ['Cart', 'test_removes'],
    other: 'shop/tests.py',
    unloadable: 'shop/test_unloadable.py',
    support: 'shop/__init__.py',
    ...rest,
    files: {
      'shop/__init__.py': '',
      'shop/test_mixed.py': `${header}
class Cart(${base}):
    def test_adds(self): pass
    def test_adds_twice(self): pass
    def test_removes(self): self.fail()
`,
      'shop/tests.py': `${header}\nclass Other(${base}):\n    def test_alone(self): pass\n`,
      'shop/test_unloadable.py': 'raise ValueError("no settings")\n',
      ...rest.files,
    },
  };
}

export const samples = [
  {
    name: 'pytest',
    needs: [],
    files: {
      'pytest.ini': '[pytest]\n',
      'conftest.py': '',
      'test_mixed.py': `import pytest
class TestCart:
    @pytest.mark.parametrize("item", ["a::b", "a::b] [c", ""])
    def test_adds(self, item): assert item
`,
      'test_other.py': 'def test_alone(): pass\n',
      'test_unloadable.py': 'raise ValueError("no settings")\n',
    },
    mixed: 'test_mixed.py',
    passes: ['TestCart', 'test_adds[a::b]'],
    namesake: ['TestCart', 'test_adds[a::b] [c]'],
    fails: ['TestCart', 'test_adds[]'],
    other: 'test_other.py',
    unloadable: 'test_unloadable.py',
    support: 'conftest.py',
  },
  unittestSample('unittest', {
    header: 'import unittest',
    base: 'unittest.TestCase',
    config: { tests: { framework: 'unittest' } },
  }),
  unittestSample('django', {
    header: 'from django.test import TestCase',
    base: 'TestCase',
    prepare: useAppsPython,
    files: {
      'manage.py': `import os, sys
from django.core.management import execute_from_command_line
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")
execute_from_command_line(sys.argv)
`,
      'settings.py': 'DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}\n',
    },
  }),
];
