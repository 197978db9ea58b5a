// How the edited project is written in Python and in TypeScript, and how the expectations are read from its tests.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ghostRoot } from '../../../../src/project/shipped.js';
import {
  type EditedFunction,
  type Expectation,
  importsShared,
  type ModuleName,
  moduleNames,
  personsTests,
  shared,
} from './code.js';

export interface ProjectLanguage {
  name: string;
  /** What no step edits. */
  settings: Record<string, string>;
  /** Links to the runner that Ghost's own tests use. */
  install(root: string): void;
  sourcePath(module: string): string;
  testPath(module: ModuleName): string;
  writeImport(name: string, module: ModuleName): string;
  writeFunction(name: string, body: string[]): string[];
  /** The bodies that give `high` from `limit` upward, and else `low`. */
  writeBodies(limit: number, high: string, low: string): string[][];
  writeTest(test: Expectation & { module: ModuleName }): string;
  commentMark: string;
  assertion: RegExp;
}

export const python: ProjectLanguage = {
  name: 'python',
  settings: { 'pytest.ini': '[pytest]\npythonpath = .\ntestpaths = tests\n' },
  install: (root) => symlinkSync(join(ghostRoot, '.cache/venv'), join(root, '.venv')),
  sourcePath: (module) => `${module}.py`,
  testPath: (module) => `tests/test_${module}.py`,
  writeImport: (name, module) => `from ${module} import ${name}`,
  writeFunction: (name, body) => [`def ${name}(n: int) -> int:`, ...body.map((line) => `    ${line}`), ''],
  writeBodies: (limit, high, low) => [
    [`if n >= ${limit}:`, `    return ${high}`, `return ${low}`],
    [`if n < ${limit}:`, `    return ${low}`, `return ${high}`],
    [`result = ${low}`, `if n >= ${limit}:`, `    result = ${high}`, 'return result'],
  ],
  writeTest: ({ module, name, input, value }) =>
    `from ${module} import ${name}\n\n\ndef test_${name}():\n    assert ${name}(${input}) == ${value}\n`,
  commentMark: '#',
  // assert fee(5) == 11
  assertion: /^\s*assert (?<name>\w+)\((?:\w+=)?(?<input>[^()]+)\) == (?<value>\S+)$/,
};

export const typescript: ProjectLanguage = {
  name: 'typescript',
  settings: { 'package.json': JSON.stringify({ type: 'module', scripts: { test: 'vitest' } }) },
  install(root) {
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(join(ghostRoot, 'node_modules/vitest'), join(root, 'node_modules/vitest'));
  },
  sourcePath: (module) => `src/${module}.ts`,
  testPath: (module) => `tests/${module}.test.ts`,
  writeImport: (name, module) => `import { ${name} } from './${module}.js';`,
  writeFunction: (name, body) => [
    `export function ${name}(n: number): number {`,
    ...body.map((line) => `  ${line}`),
    '}',
  ],
  writeBodies: (limit, high, low) => [
    [`if (n >= ${limit}) return ${high};`, `return ${low};`],
    [`return n >= ${limit} ? ${high} : ${low};`],
    [`let result = ${low};`, `if (n >= ${limit}) result = ${high};`, 'return result;'],
  ],
  writeTest: ({ module, name, input, value }) =>
    [
      "import { expect, test } from 'vitest';",
      `import { ${name} } from '../src/${module}.js';\n`,
      `test('${name}', () => {\n  expect(${name}(${input})).toBe(${value});\n});\n`,
    ].join('\n'),
  commentMark: '//',
  // expect(fee(5)).toBe(11);
  assertion: /^\s*expect\((?<name>\w+)\((?<input>[^()]+)\)\)\.to(?:Be|Equal|BeCloseTo)\((?<value>[^(),]+).*$/,
};

export const projectLanguages = [python, typescript];

/** By path. */
export function writeSources(language: ProjectLanguage, functions: EditedFunction[]): Record<string, string> {
  const sources: Record<string, string> = {};
  for (const module of moduleNames) {
    const parts = [`${language.commentMark} The shop's ${module}.`];
    if (importsShared(functions, module)) parts.push(language.writeImport(shared, 'rates'));
    for (const one of functions)
      if (one.module === module && one.state !== 'cut')
        parts.push(withOwnParameter(writeFunction(language, one), one.name));
    sources[language.sourcePath(module)] = `${parts.join('\n\n').trimEnd()}\n`;
  }
  return sources;
}

function writeFunction(language: ProjectLanguage, edited: EditedFunction): string {
  const { name, limit, flat, offset, calls, style, state } = edited;
  const base = calls ? `${calls}(n) + ` : '';
  const bodies = language.writeBodies(limit, `${base}${flat}`, `${base}n * 2 + ${offset}`);
  const lines = language.writeFunction(name, bodies[style % bodies.length] ?? []);
  if (state === 'commented') return lines.map((line) => `${language.commentMark} ${line}`).join('\n');
  const text = lines.join('\n');
  return state === 'half-typed' ? `${text.slice(0, text.indexOf('n * 2'))}(n *` : text;
}

/** Each function has its own, as in real code. Ghost takes a new function with a lost one's parameters for its renaming. */
function withOwnParameter(code: string, name: string): string {
  return code.replace(/\bn\b/g, `${name}_base`);
}

/** By path. */
export function writePersonsTests(language: ProjectLanguage): Record<string, string> {
  return Object.fromEntries(
    personsTests.map((test) => [language.testPath(test.module), language.writeTest(test)]),
  );
}

/** Throws at an assertion of another form, which would otherwise hold an input unseen. */
export function readExpectations(language: ProjectLanguage, text: string): Expectation[] {
  const assertions = text.split('\n').filter((line) => /^\s*(assert|expect|with pytest)\b/.test(line));
  return assertions.map((line) => {
    const { name = '', input, value } = language.assertion.exec(line)?.groups ?? {};
    const expectation = { name, input: toNumber(input), value: toNumber(value) };
    if (Number.isNaN(expectation.input + expectation.value))
      throw new Error(`The model cannot read this assertion: ${line.trim()}`);
    return expectation;
  });
}

const toNumber = (literal?: string): number => Number(literal?.replaceAll('_', ''));
