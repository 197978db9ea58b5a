import type { SuiteEdit, TestCode, TestSyntax } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { joinImportLines } from '../../common/tests/edit-imports.js';
import { editSuite } from '../../common/tests/edit-suite.js';
import { isEmptySuite, listTests } from '../../common/tests/read-suite.js';
import { assertions } from './assertions/index.js';
import { extract } from './extract/index.js';
import { fingerprint } from './fingerprint.js';
import { fromCall, fromCase } from './from-case.js';
import { listGrouped } from './grouped-tests.js';
import { violation } from './guardrails/index.js';
import { importLines } from './imports.js';
import { reach } from './reach.js';
import { retarget } from './retarget.js';
import { mocksModule, suite } from './suite.js';
import { inDialect, parseWhole, withPrologue, withSuffix } from './test-call.js';
import { toCases } from './to-cases.js';
import { descendants } from './tree.js';

export const testSyntax: TestSyntax = {
  list: (text, dialect) => listTests(suite, text, dialect),
  listGrouped,
  edit: (text, edit, dialect) => editSuite(suite, text, editInDialect(edit, dialect), dialect),
  isEmpty: (text, dialect) => isEmptySuite(suite, text, dialect),
  fingerprint,
  reach,
  renderImports: (imports, dialect) => joinImportLines(suite, importLines(imports, dialect)),
  fromCase: (title, found, dialect) => inDialect(fromCase(title, found, dialect), dialect),
  fromCall: (title, call, dialect) => inDialect(fromCall(title, call), dialect),
  toCases,
  withSuffix,
  withPrologue,
  retarget,
  extract,
  violation,
  misnames: /not defined|not a (function|constructor)/,
  assertions,
  ambientOf,
};

/** A mock's factory may use the rest of the support. */
function ambientOf(test: TestCode): string[] {
  const mocks = descendants(parseWhole(test)).some((node) => mocksModule(node, test.imports));
  if (!mocks) return [];
  return test.support.length > 0 ? test.support : [test.code];
}

function editInDialect({ add, replace, ...edit }: SuiteEdit, dialect: Dialect): SuiteEdit {
  return {
    ...edit,
    add: add?.map((entry) => ({ ...entry, test: inDialect(entry.test, dialect) })),
    replace: replace?.map((entry) => ({ ...entry, test: inDialect(entry.test, dialect) })),
  };
}
