// Reads a model's reply in Python.
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { extractTests, type SplitReply } from '../../../common/tests/extract/extract.js';
import {
  cutAll,
  importRealModule,
  joinLines,
  type Repair,
  tieToVariables,
} from '../../../common/tests/extract/repairs.js';
import type { SalvageSyntax } from '../../../common/tests/extract/salvage.js';
import { followUses } from '../../../common/tests/names.js';
import { readImport } from '../imports.js';
import { readString } from '../literals.js';
import { moduleSyntax } from '../module-syntax.js';
import { findScope, findVariables, readNames } from '../scope.js';
import { definesCode, parseWhole } from '../test-function.js';
import type { Node } from '../tree.js';
import {
  listBodyStatements,
  listDecorators,
  listParameters,
  parse,
  parseExpression,
  syntaxError,
} from '../tree.js';
import { collect } from './collect.js';
import { toPytest, toUnittest } from './convert-assertions.js';
import { isDefinition, type LooseTest, withParts, writeFunction } from './function-parts.js';
import { callFixtures, convertPatches, restoreAfterwards, runInEventLoop } from './repair-fixtures.js';
import {
  dropFrameworkImports,
  findUndeclared,
  importStandard,
  importSubject,
  pruneImports,
} from './repair-imports.js';

const syntax: SalvageSyntax = {
  error: syntaxError,
  isTest: (line) => /^(async )?def test/.test(line),
  isGroup: (line) => /^class (Test|\w+\([\w.]*TestCase)/.test(line),
  continues: (line, previous) =>
    /^\s*([)\]}]|(else|elif|except|finally)\b)/.test(line) || /^\s*(@|\]?\)\s*$)/.test(previous),
};

export function extract(reply: string, subject: Subject): Extracted {
  return extractTests({ syntax, suite: moduleSyntax, split, objection }, reply, subject);
}

function split(code: string, subject: Subject): SplitReply<LooseTest> {
  // A model that is unsure of a module tries to import it.
  const statements = parse(code).children.flatMap((one) =>
    one.is('try_statement') && listBodyStatements(one).every(readImport) ? listBodyStatements(one) : [one],
  );
  const imports = statements.flatMap((statement) => readImport(statement) ?? []);
  const [top] = subject.symbol.name.split('.');
  const isCopy = (name: Node) => name.text === top && findScope(name).is('module') && definesCode(name);
  const own = statements.filter((statement) => !findVariables(statement).some(isCopy));
  return {
    drafts: collect(own.filter((statement) => !readImport(statement))),
    assemble: (draft) => assemble(draft, imports),
    repairs: listRepairs(subject),
    hadCopy: own.length < statements.length,
  };
}

function listRepairs(subject: Subject): Repair[] {
  const { framework } = subject.placement.dialect;
  const isUnittest = framework === 'unittest';
  const withSelf = (test: TestCode) =>
    withParts(test, ({ parameters }) => ({ parameters: isUnittest ? ['self', ...parameters] : parameters }));
  return [
    { apply: dropFrameworkImports },
    importRealModule(subject, importSubject),
    { says: 'rewrote patches for unittest.mock', apply: (test) => convertPatches(test, isUnittest) },
    { says: 'called its fixtures itself', apply: (test) => callFixtures(test, isUnittest) },
    { says: `rewrote assertions for ${framework}`, apply: isUnittest ? toUnittest : toPytest },
    { says: 'ran it with asyncio.run', apply: runInEventLoop },
    { says: 'added a missing import', apply: importStandard },
    { says: 'restored patches afterwards', apply: restoreAfterwards },
    { apply: (test) => pruneImports(importStandard(withSelf(test))) },
  ];
}

function objection(test: TestCode, { placement }: Subject): string | undefined {
  const { framework } = placement.dialect;
  const { root, definition } = parseWhole(test);
  const error = syntaxError(root.source);
  if (error || !definition) return error;
  const foreign = framework === 'unittest' ? ['pytest', 'monkeypatch', 'capsys'] : ['self'];
  const use = findUndeclared(test).find(({ text }) => foreign.includes(text))?.parent;
  if (use) return `${framework} has no ${use.text}`;
  if (framework !== 'unittest') return undefined;
  const patches = listDecorators(definition).filter((one) => /\bpatch\b/.test(one.text)).length;
  const fixture = listParameters(definition)[patches + 1];
  return fixture && `unittest has no fixture ${fixture.text}`;
}

/** One test that holds the variables that it needs. Functions, classes and what they need are its support. */
function assemble(draft: LooseTest, imports: Import[]): TestCode {
  const asked = draft.decorators.filter((one) => one.includes('mark.usefixtures('));
  const fixtures = asked
    .flatMap((one) => parseExpression(one)?.descendants('string') ?? [])
    .map((name) => readString(name) ?? '');
  // Imports in the body are repaired with the others.
  const local = parse(draft.body).children.filter((one) => readImport(one));
  const own = {
    ...draft,
    decorators: draft.decorators.filter((one) => !asked.includes(one)),
    parameters: [...new Set([...draft.parameters, ...fixtures])],
    body: cutAll(draft.body, local),
  };
  const pieces = readPieces(draft.around);
  const needed = followUses(readNames(writeFunction(own)).uses, pieces).pieces;
  const definitions = needed.filter((piece) => piece.defines);
  const outside = [...definitions, ...own.decorators.map(readNames)].flatMap((piece) => piece.uses);
  const declaredGlobal = /^\s*global /m.test(own.body) ? needed : [];
  const support = new Set([...definitions, ...declaredGlobal, ...followUses(outside, pieces).pieces]);

  const body = joinLines(
    ...needed.filter((piece) => !support.has(piece)).map((piece) => piece.code),
    own.body,
  );
  return {
    name: draft.name,
    code: writeFunction({ ...own, body }),
    imports: [...local.flatMap((one) => readImport(one) ?? []), ...imports],
    support: needed.filter((piece) => support.has(piece)).map((piece) => piece.code),
  };
}

function readPieces(around: string[]) {
  const pieces = around
    .filter((code) => !code.startsWith('print('))
    .map((code) => {
      const [statement] = parse(code).children;
      return { code, ...readNames(code), defines: !!statement && isDefinition(statement) };
    });
  const variables = pieces.filter((piece) => !piece.defines).flatMap((piece) => piece.binds);
  return pieces.map((piece) => tieToVariables(piece, variables));
}
