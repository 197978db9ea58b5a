// Gathers JavaScript's `TestSyntax`.
import type { Dialect, SuiteEdit, TestCode, TestSyntax } from '../../../contracts/test-syntax.js';
import { createModuleFiles } from '../../common/tests/module/file-syntax.js';
import { descendants } from '../tree.js';
import { assertions } from './assertions/index.js';
import { extract } from './extract/index.js';
import { fromCall, fromCase } from './from-case.js';
import { violation } from './guardrails/index.js';
import { listGrouped, mocksModule, moduleSyntax } from './module-syntax.js';
import { withoutPins, withPins } from './pins.js';
import { reach } from './reach.js';
import { retarget } from './retarget.js';
import { inDialect, parseWhole, withPrologue, withSuffix } from './test-call.js';
import { toCases } from './to-cases.js';

const files = createModuleFiles(moduleSyntax);

export const testSyntax: TestSyntax = {
  ...files,
  listGrouped,
  edit: (text, edit, dialect) => files.edit(text, editInDialect(edit, dialect), dialect),
  reach,
  fromCase: (title, found, dialect) => inDialect(fromCase(title, found, dialect), dialect),
  fromCall: (title, call, dialect) => inDialect(fromCall(title, call), dialect),
  toCases,
  withSuffix,
  withPrologue,
  withPins,
  withoutPins,
  retarget,
  extract,
  violation,
  misnames: /not defined|not a (function|constructor)/,
  assertions,
  listAmbientSupport,
};

/** A mock's factory may use the rest of the support. */
function listAmbientSupport(test: TestCode): string[] {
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
