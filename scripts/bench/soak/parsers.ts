import { createRequire } from 'node:module';
import type { CodeSymbol } from '../../../src/contracts/code-model.js';
import { configSchema } from '../../../src/contracts/config.js';
import { type Language, needed } from '../../../src/contracts/language.js';
import type { RunEnvironment } from '../../../src/contracts/runner.js';
import type { Box, EnvView } from '../../../src/contracts/sandbox.js';
import type { Dialect } from '../../../src/contracts/test-syntax.js';
import { readLcov } from '../../../src/coverage/reports/lcov.js';
import { readSteps } from '../../../src/generate/examples/read-steps.js';
import { parseReadme } from '../../../src/generate/examples/readme.js';
import { plannedCalls } from '../../../src/generate/model/propose.js';
import { extractCode } from '../../../src/generate/model/read-tests.js';
import { readBody } from '../../../src/generate/web/bodies.js';
import { parseJsonObject } from '../../../src/judge/model/questions.js';
import { javascript } from '../../../src/languages/javascript/index.js';
import { python } from '../../../src/languages/python/index.js';
import { languages } from '../../../src/languages/registry.js';
import { toModelReply } from '../../../src/providers/reply.js';
import { readProgress } from '../../../src/runners/process/collect-results.js';
import { toFailure } from '../../../src/runners/process/failure.js';
import { type RunnerError, toRunnerMessages } from '../../../src/runners/process/runner-message.js';
import { readMigration, readPrisma } from '../../../src/schema/read-migration.js';
import { readSql } from '../../../src/schema/read-sql.js';
import { Tables } from '../../../src/schema/table.js';

/** One of Ghost's own readers of foreign text, with the pieces that such text is made of. */
export interface Parser {
  name: string;
  pieces: string[];
  read(text: string): unknown;
}

const symbol = {
  ...{ file: 'cart', name: 'f', ownName: 'f', kind: 'function', signature: '', uses: [] },
  ...{
    parameters: [{ name: 'n', kind: 'positional', optional: false }],
    access: { exported: 'f', members: [] },
  },
} as unknown as CodeSymbol;
const env: EnvView = { files: [], mask: (text) => text, isOutdated: () => false };
const box = { root: '/p', env } as Box;
const runEnvironment = {
  project: { root: '/p', variables: { user: {} }, config: configSchema.parse({}) },
  sandbox: { name: 'bubblewrap' },
  toolchain: { packageDir: '' },
} as RunEnvironment;

process.env.GHOST_REPORT ??= '/dev/null';
const { describeError }: { describeError(thrown: unknown): RunnerError } = createRequire(import.meta.url)(
  '../../../src/runners/vitest/sandboxed/results.cjs',
);

const code = [
  ' ',
  '\n',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
  '"',
  "'",
  '`',
  '\\',
  ',',
  '.',
  ':',
  '=',
  'a',
  '1',
  'f(',
  'f(1)',
  '#',
  '//',
];
const docs = [
  ...code,
  '>>> ',
  '... ',
  ' => ',
  ' == ',
  '@example\n',
  'returns ',
  'Input: ',
  'Output: ',
  'throws ',
  'Traceback',
  '```',
];
const replies = [...code, '```', '```js\n', '~~~', '<think>', '</think>', '\t', '\r\n'];
const tests = {
  javascript: [
    "test('a', () => {",
    '});\n',
    'expect(f(1)).toBe(1);',
    "import { f } from './cart';\n",
    "describe('a', () => {",
    'const a = 1;\n',
  ],
  python: [
    'def test_a():\n',
    '    assert f(1) == 1\n',
    'from cart import f\n',
    'class TestA:\n',
    '    ',
    '@pytest.mark.parametrize(',
  ],
};
const stacks = [
  ...code,
  '    at ',
  '/p/a.js',
  ':1:2',
  'file:///',
  ' (',
  '\u001b[31m',
  '\u001b]',
  '╭─[',
  ': ERROR:',
  'ENOENT ',
  'ECONNREFUSED ',
  'Snapshot ',
];
const reports = ['start', 'pause', 'done', 'result'].map(
  (type) =>
    `${JSON.stringify({ type, file: '/p/a.js', name: 'a', suite: [], status: 'failed', provisional: true })}\n`,
);

async function parsersOf(language: typeof python, dialect: Dialect, pieces: string[]): Promise<Parser[]> {
  const [examples, syntax] = [await needed(language.examples?.()), await language.testSyntax()];
  const placement = {
    testFile: `test_cart${dialect.extension}`,
    module: dialect.modules ? './cart' : 'cart',
    dialect,
  };
  return [
    {
      name: `documented examples in ${language.id}`,
      pieces: docs,
      read: (text) => readSteps({ ...symbol, docs: text }, examples),
    },
    {
      name: `a model's tests in ${language.id}`,
      pieces: [...code, ...pieces],
      read: (text) => syntax.extract(text, { symbol, placement }),
    },
  ];
}

async function replyReaderOf({ id, frameworks, extensions, testSyntax }: Language): Promise<Parser> {
  const syntax = await testSyntax();
  const dialect = {
    framework: frameworks[0] ?? '',
    extension: extensions[0] ?? '',
    scope: 'cart',
    file: 'CartGhostTest',
  };
  const placement = { testFile: dialect.file, module: 'cart', dialect };
  const whole = syntax.fromCase(
    'a',
    { imports: [], setup: [], expression: 'f(1)', expected: { kind: 'equals', value: '1' } },
    dialect,
  );
  const lines = syntax.edit('', { add: [{ test: whole }] }, dialect).split(/(?<=\n)/);
  return {
    name: `a model's tests in ${id}`,
    pieces: [...code, ...lines, `${whole.code}\n`],
    read: (text) =>
      syntax.extract(text, { symbol, placement }).tests.map(({ test }) => syntax.assertions(test, dialect)),
  };
}

export const parsers: Parser[] = [
  ...(await parsersOf(
    javascript,
    { framework: 'vitest', modules: 'esm', extension: '.ts' },
    tests.javascript,
  )),
  ...(await parsersOf(python, { framework: 'pytest', extension: '.py' }, tests.python)),
  ...(await Promise.all(languages.filter(({ values }) => !values).map(replyReaderOf))),
  {
    name: 'a schema or a migration',
    pieces: [
      ...code,
      'CREATE TABLE a (',
      'ALTER TABLE a ',
      ';',
      '--',
      '/*',
      '$$',
      "create_table('a'",
      'model A {\n',
    ],
    read: (text) => [readSql, readMigration, readPrisma].map((read) => read(text, new Tables())),
  },
  {
    name: "a handler's use of its request",
    pieces: [...code, 'body', '.get(', ' = ', 'a: z.', 'typeof ', 'isinstance('],
    read: readBody,
  },
  {
    name: 'an LCOV report',
    pieces: ['SF:a\n', 'DA:', 'BRDA:', 'FN:', 'FNDA:', '1', ',', '-', '\n'],
    read: readLcov,
  },
  { name: 'a README', pieces: docs, read: (text) => parseReadme('README.md', text) },
  {
    name: "a model's reply",
    pieces: replies,
    read: (text) => [
      toModelReply({ text, end: 'finished', tokens: 0 } as never),
      extractCode(text),
      plannedCalls(text, symbol),
      parseJsonObject(text),
    ],
  },
  {
    name: "a runner's error",
    pieces: stacks,
    read: (text) =>
      toFailure(
        describeError({ name: 'Error', message: text.slice(0, text.length / 2), stack: text }),
        box,
        runEnvironment,
      ),
  },
  {
    name: "a runner's report",
    pieces: [...code, ...reports],
    read: (text) =>
      readProgress(toRunnerMessages(text.split('\n').map(parseJsonObject)), ['a.js'], box, runEnvironment),
  },
];
