import { expect, test } from 'vitest';
import { findPragmas } from '../../src/coverage/points.js';
import { findLanguage } from '../../src/languages/registry.js';

test.each([
  [
    'a.py',
    'def f(\n    a,\n):\n    if a:  # pragma: no cover\n        b()\n\n        c()\n    d()',
    [[4, 7]],
  ],
  ['a.py', 'def f(  # PRAGMA: NO COVER\n    a,\n):\n    b()\nc()', [[1, 4]]],
  ['a.py', 'def f():\n    """# pragma: no cover"""\n    return "# pragma: no cover"', []],
  ['a.ts', '/* istanbul ignore next */\nfunction f() {\n  a();\n}\nb();', [[2, 3]]],
  ['a.ts', 'a();\n/* c8 ignore next 2 */\nb();\nc();\nd();', [[3, 4]]],
  ['a.ts', '/* v8 ignore start */\na();\n/* v8 ignore stop */\nb();', [[2, 3]]],
  ['a.ts', 'a();\n// istanbul ignore file\nb();', [[1, 3]]],
])('a pragma in %s reaches as far as its tool takes it: %j', async (path, text, ranges) => {
  const found = findPragmas(path, text, await findLanguage(path).comments());
  expect(found.map(({ from, to }) => [from, to])).toEqual(ranges);
});
