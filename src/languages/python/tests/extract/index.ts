// Reads a model's reply in Python.
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { extractTests, type SplitReply } from '../../../common/tests/extract/extract.js';
import { importRealModule, type Repair } from '../../../common/tests/extract/repairs.js';
import type { SalvageSyntax } from '../../../common/tests/extract/salvage.js';
import { definesCode } from '../guardrails/subject.js';
import { readImport } from '../imports.js';
import { moduleSyntax } from '../module-syntax.js';
import type { Node } from '../parse.js';
import { parse, syntaxError } from '../parse.js';
import { findScope, findVariables } from '../scope.js';
import { parseWhole } from '../test-function.js';
import { listBodyStatements, listDecorators, listParameters } from '../tree.js';
import { assemble } from './assemble.js';
import { collect } from './collect.js';
import { toPytest, toUnittest } from './convert-assertions.js';
import { callFixtures, runInEventLoop } from './fixtures.js';
import { type LooseTest, withParts } from './function-parts.js';
import { convertPatches, restoreAfterwards } from './patches.js';
import {
  dropFrameworkImports,
  findUndeclared,
  importStandard,
  importSubject,
  pruneImports,
} from './repair-imports.js';
import { expandTables } from './tables.js';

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
    drafts: collect(own.filter((statement) => !readImport(statement))).flatMap(expandTables),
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
