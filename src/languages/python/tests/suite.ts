// Gives the shared editor what it needs to change a Python test file, and says where new tests go.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { readHeader } from '../../../project/ghost-files.js';
import { indentAt, lineEnd, startsLine } from '../../common/tests/lines.js';
import { appendBlocks } from '../../common/tests/module/file-syntax.js';
import { startWithComments } from '../../common/tests/module/imports.js';
import type { ModuleSyntax } from '../../common/tests/module/syntax.js';
import { capitalise, freshName, wordsOf } from '../../common/tests/rename.js';
import { applySplices, insertion } from '../../common/tests/splice.js';
import { fingerprint } from './fingerprint.js';
import { importLines, importRootImports, importRootLine } from './imports.js';
import type { Node } from './node.js';
import { outline } from './outline.js';
import { parse } from './parse.js';
import { importPath } from './paths.js';
import { namesOf, rename } from './scope.js';
import { builtIns, isStandard } from './standard-library.js';
import { isTestCase, isTestFunction, snakeCase, withSuffix } from './test-function.js';
import { bodyOf, isDocstring } from './tree.js';
import { indented, replacing } from './write-code.js';

export const suite: ModuleSyntax = {
  commentMark: '#',
  gap: '\n\n\n',
  imports: {
    gap: '\n\n',
    origin: importPath,
    write: importLines,
    framework: (names) => ['pytest', 'unittest'].filter((name) => names.includes(name)).map(moduleImport),
    required({ framework, importRoot, testCase = moduleImport('unittest') }) {
      const imports = framework === 'unittest' ? [testCase] : [];
      if (importRoot === undefined) return { imports, lines: [] };
      return { imports: [...imports, ...importRootImports], lines: [importRootLine(importRoot)] };
    },
  },
  emptyBody: 'pass',
  outline,
  names: namesOf,
  rename,
  numbered: (name, count) => (/^[A-Z].*[a-z]/.test(name) ? `${name}${count}` : `${name}_${count}`),
  builtIn: (name) =>
    builtIns.has(name) ? { reference: `builtins.${name}`, imports: [moduleImport('builtins')] } : undefined,
  indent: indented,
  fingerprint,
  withSuffix,
  append,
};

export function moduleImport(module: string): Import {
  return { module, local: module };
}

export function isMainBlock(statement: Node): boolean {
  return statement.is('if_statement') && /\b__name__\b/.test(statement.field('condition')?.text ?? '');
}

function append(text: string, blocks: string[], imports: Import[], dialect: Dialect): string {
  if (dialect.framework !== 'unittest') return appendAtTop(text, blocks, dialect);
  const members = parse(text).children.filter(isTestCase).map(bodyOf).find(holdsOnlyTests) ?? [];
  const [first] = members;
  if (!first?.parent) {
    const methods = blocks.map((block) => indented(block)).join('\n\n');
    const base = dialect.testCase?.local ?? 'unittest.TestCase';
    return appendAtTop(text, [`class ${className(text, imports)}(${base}):\n${methods}`], dialect);
  }
  const methods = blocks.map((block) => indented(block, indentAt(text, first.start))).join('\n\n');
  const isEmpty =
    members.length === 1 && first.is('pass_statement') && lineEnd(text, first.end) === first.end;
  if (isEmpty) return applySplices(text, [replacing(first, methods.trimStart())]);
  const end = lineEnd(text, text.slice(0, first.parent.end).trimEnd().length);
  return applySplices(text, [insertion(end, `\n\n${methods}`)]);
}

/** A person's `setUp` would change the new tests, unless Ghost's tests stand beside it already. */
function holdsOnlyTests(members: Node[]): boolean {
  const [first] = members;
  if (!first || !startsLine(first.source, first.start)) return false;
  const comments = first.parent?.parent?.descendants('comment') ?? [];
  if (comments.some(({ text }) => text.startsWith('# ghost:'))) return true;
  return members.every((one) => isTestFunction(one) || isDocstring(one) || one.is('pass_statement'));
}

function className(text: string, imports: Import[]): string {
  const imported = imports.find((one) => !isStandard(one.module))?.module.split('.');
  const module = imported?.at(-1) ?? /(\w+)\.py$/.exec(readHeader(text) ?? '')?.[1] ?? 'ghost';
  const words = snakeCase(module).split('_').map(capitalise);
  return freshName(`Test${words.join('')}`, wordsOf(text), suite.numbered);
}

function appendAtTop(text: string, blocks: string[], dialect: Dialect): string {
  const main = parse(text).children.findLast(isMainBlock);
  if (!main) return appendBlocks(text, blocks, suite.gap);
  const at = startWithComments(outline(text, dialect), main.start);
  return applySplices(text, [insertion(at, blocks.map((block) => block + suite.gap).join(''))]);
}
