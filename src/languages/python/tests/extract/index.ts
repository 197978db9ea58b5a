import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { type Repair, repairAll } from '../../../common/tests/extract/repairs.js';
import { mostTests, type SalvageSyntax, salvage } from '../../../common/tests/extract/salvage.js';
import { definesCode } from '../guardrails/subject.js';
import { readImport } from '../imports.js';
import type { Node } from '../node.js';
import { parse, syntaxError } from '../parse.js';
import { isBinding, scopeOf, variablesIn } from '../scope.js';
import { suite } from '../suite.js';
import { parseWhole } from '../test-function.js';
import { bodyOf, decoratorsOf, parametersOf } from '../tree.js';
import { assemble } from './assemble.js';
import { collect } from './collect.js';
import { withParts } from './draft.js';
import { callFixtures, convertPatches, runInEventLoop } from './fixtures.js';
import { restoreAfterwards } from './isolate.js';
import {
  dropFrameworkImports,
  importStandard,
  importSubject,
  outerMentions,
  pruneImports,
} from './repair-imports.js';
import { expand } from './tables.js';
import { toPytest } from './to-pytest.js';
import { toUnittest } from './to-unittest.js';

const replySyntax: SalvageSyntax = {
  error: syntaxError,
  isTest: (line) => /^(async )?def test/.test(line),
  isGroup: (line) => /^class (Test|\w+\([\w.]*TestCase)/.test(line),
  continues: (line, previous) =>
    /^\s*([)\]}]|(else|elif|except|finally)\b)/.test(line) || /^\s*(@|\]?\)\s*$)/.test(previous),
};

export function extract(reply: string, subject: Subject): Extracted {
  const salvaged = salvage(reply, replySyntax);
  // A model that is unsure of a module tries to import it.
  const statements = parse(salvaged.code).children.flatMap((one) =>
    one.is('try_statement') && bodyOf(one).every(readImport) ? bodyOf(one) : [one],
  );
  const imports = statements.flatMap((statement) => readImport(statement) ?? []);
  const pasted = statements.filter((statement) => isPastedSubject(statement, subject));
  const repairs = pasted.length > 0 ? [`removed a pasted copy of ${subject.symbol.name}`] : [];
  const drafts = collect(statements.filter((one) => !pasted.includes(one) && !readImport(one)))
    .flatMap(expand)
    .slice(0, mostTests)
    .map((draft) => ({ test: assemble(draft, imports), repairs }));
  const { tests, broken } = repairAll(suite, drafts, repairsFor(subject), (test) =>
    objection(test, subject.placement.dialect),
  );
  return { tests, broken: [...salvaged.broken, ...broken] };
}

/** Those that say nothing only tidy up. */
function repairsFor(subject: Subject): Repair[] {
  const { dialect } = subject.placement;
  const unittest = dialect.framework === 'unittest';
  const withSelf = (test: TestCode) =>
    withParts(test, ({ parameters }) => ({ parameters: [...(unittest ? ['self'] : []), ...parameters] }));
  return [
    { says: '', apply: dropFrameworkImports },
    {
      says: `imported ${subject.symbol.name} from its real module`,
      apply: (test) => (subject.indirect ? test : importSubject(test, subject)),
    },
    { says: 'rewrote patches for unittest.mock', apply: (test) => convertPatches(test, dialect) },
    { says: 'called its fixtures itself', apply: (test) => callFixtures(test, dialect) },
    { says: `rewrote assertions for ${dialect.framework}`, apply: unittest ? toUnittest : toPytest },
    { says: 'ran it with asyncio.run', apply: runInEventLoop },
    { says: 'added a missing import', apply: importStandard },
    { says: 'restored patches afterwards', apply: restoreAfterwards },
    { says: '', apply: (test) => pruneImports(importStandard(withSelf(test))) },
  ];
}

function isPastedSubject(statement: Node, { symbol }: Subject): boolean {
  const [top] = symbol.name.split('.');
  return variablesIn(statement).some(
    (name) => name.text === top && isBinding(name) && scopeOf(name).is('module') && definesCode(name),
  );
}

function objection(test: TestCode, { framework }: Dialect): string | undefined {
  const { root, definition } = parseWhole(test);
  const error = syntaxError(root.source);
  if (error || !definition) return error;
  const foreign = framework === 'unittest' ? /^(pytest|monkeypatch|capsys)$/ : /^self$/;
  const left = outerMentions(test).find((name) => foreign.test(name.text))?.parent?.text;
  const patches = decoratorsOf(definition).filter((one) => /\bpatch\b/.test(one.text)).length;
  const fixture = framework === 'unittest' ? parametersOf(definition)[patches + 1]?.text : undefined;
  return left ? `${framework} has no ${left}` : fixture && `unittest has no fixture ${fixture}`;
}
