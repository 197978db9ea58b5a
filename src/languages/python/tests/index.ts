import type { TestSyntax } from '../../../contracts/test-syntax.js';
import { joinImportLines } from '../../common/tests/edit-imports.js';
import { editSuite } from '../../common/tests/edit-suite.js';
import { isEmptySuite, listTests } from '../../common/tests/read-suite.js';
import { assertions } from './assertions/index.js';
import { extract } from './extract/index.js';
import { fingerprint } from './fingerprint.js';
import { fromCall, fromCase } from './from-case.js';
import { violation } from './guardrails/index.js';
import { importLines } from './imports.js';
import { reach } from './reach.js';
import { retarget } from './retarget.js';
import { suite } from './suite.js';
import { withPrologue, withSuffix } from './test-function.js';
import { toCases } from './to-cases.js';

export const testSyntax: TestSyntax = {
  list: (text, dialect) => listTests(suite, text, dialect),
  edit: (text, edit, dialect) => editSuite(suite, text, edit, dialect),
  isEmpty: (text, dialect) => isEmptySuite(suite, text, dialect),
  fingerprint,
  reach,
  renderImports: (imports, dialect) => joinImportLines(suite, importLines(imports, dialect)),
  fromCase,
  fromCall,
  toCases,
  withSuffix,
  withPrologue,
  retarget,
  extract,
  violation,
  misnames: /not defined|no attribute|unexpected keyword/,
  assertions,
  ambientOf: ({ support }) => (support.some((code) => /^@.*\bautouse\s*=\s*True/m.test(code)) ? support : []),
};
