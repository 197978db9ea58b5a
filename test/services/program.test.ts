import { expect, test } from 'vitest';
import { lastLines } from '../../src/services/program.js';

test("a failed migration's own frame is not pushed out by those of libraries", () => {
  const own = '  File "/shop/versions/002.py", line 5, in upgrade\n    op.execute("altar")\n';
  const library =
    '  File "/shop/.venv/lib/site-packages/db.py", line 9, in run\n    return f()\n           ^^^\n';
  const output = `Traceback:\n${own}${library.repeat(20)}ProgrammingError: altar\n`;
  const box = { env: { mask: (text) => text } };
  expect(lastLines({ output }, box)).toBe(`Traceback:\n${own}ProgrammingError: altar`);
});
