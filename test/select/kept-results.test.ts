import { expect, test, vi } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { loadProject } from '../../src/languages/open-project.js';
import { findCachesAbove } from '../../src/select/map/kept-results.js';
import { createFolder } from '../support/folder.js';

const using = (declaration) =>
  `import { load } from './rates.js';\n${declaration}\nexport function get() { return kept ?? load(); }\n`;

test('a variable that waits to be filled is found in any spelling, and a file with none is not parsed', async () => {
  const keeping = {
    'open.ts': using('let kept;'),
    'exported.ts': using('export var kept = null;'),
    'object.ts': using('const kept = {};'),
    'typed.ts': using('const kept: Map<\n  string,\n  () => number\n> = new Map();'),
  };
  const root = createFolder({
    ...keeping,
    'plain.ts': using('const kept = 4;'),
    'rates.ts': 'export function load() { return 4; }\n',
  });
  const index = await openIndex(await loadProject(root));
  const parsesPlain = vi.spyOn(index.graph.file('plain.ts'), 'definitions', 'get');

  const find = findCachesAbove(index, 'rates.ts', [...Object.keys(keeping), 'plain.ts']);
  const { filling } = find(index.graph.symbol({ file: 'rates.ts', name: 'load' }));
  expect(filling.map(({ file }) => file)).toEqual(Object.keys(keeping));
  expect(parsesPlain).not.toHaveBeenCalled();
});

test('a lazy object keeps a result, and a table of routes that mentions one does not', async () => {
  const root = createFolder({
    'views.py': 'def home():\n    return 4\n',
    'urls.py': 'from views import home\n\nurlpatterns = [path("", home), redirect(reverse_lazy("home"))]\n',
    'site_info.py': 'from views import home\n\ntitle = SimpleLazyObject(home)\n',
  });
  const index = await openIndex(await loadProject(root));
  const find = findCachesAbove(index, 'views.py', ['urls.py', 'site_info.py']);
  const { wrapped } = find(index.graph.symbol({ file: 'views.py', name: 'home' }));
  expect(wrapped.map(({ name }) => name)).toEqual(['title']);
});
