// Learns how a project writes its Python tests, and writes Ghost's the same way.
import type { ConventionSyntax } from '../../contracts/conventions.js';
import type { Dialect, Habits, TestCode } from '../../contracts/test-syntax.js';
import { commonest } from '../../project/collections.js';
import { mapCode } from '../common/tests/extract/repairs.js';
import { applySplices } from '../common/tests/splice.js';
import { holdsTestCase } from './test-case.js';
import type { Node } from './tests/tree.js';
import { parse } from './tests/tree.js';
import { replacing } from './tests/write-code.js';

export const conventions: ConventionSyntax = {
  readHabits,
  listMocks: (text) =>
    Array.from(text.matchAll(/\b(?:patch|setattr)\(\s*['"]([\w.]{1,200})['"]/g), ([, name = '']) => name),
  isFixture: ({ file }, code) =>
    /(^|\/)conftest\.py$/.test(file) && /^@[\w.]*fixture\b(?!.*autouse ?= ?True)/m.test(code),
  restyle,
};

function readHabits(_path: string, text: string): Habits {
  const quotes = commonest(
    plainStrings(text).map((node) => (node.text.startsWith('"') ? 'double' : 'single')),
  );
  const classes = holdsTestCase(text);
  return {
    tests: classes ? 'TestCase classes' : 'functions',
    assertions: classes && text.includes('self.assert') ? 'self.assert…' : 'assert',
    ...(quotes && { quotes }),
  };
}

/** Whether tests are functions or methods is settled with the dialect, since it decides how they are read too. */
function restyle(test: TestCode, { habits }: Dialect): TestCode {
  if (habits?.quotes !== 'single') return test;
  return mapCode(test, (code) =>
    applySplices(
      code,
      plainStrings(code).map((node) => replacing(node, `'${node.text.slice(1, -1)}'`)),
    ),
  );
}

/** Those that read the same in either kind of quotes. */
function plainStrings(code: string): Node[] {
  return parse(code)
    .descendants('string')
    .filter((node) => /^["'][^"'\\]*["']$/.test(node.text) && !node.ancestor('string'));
}
