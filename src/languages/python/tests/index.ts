// Gathers Python's `TestSyntax`.
import type { TestSyntax } from '../../../contracts/test-syntax.js';
import { createModuleFiles } from '../../common/tests/module/file-syntax.js';
import { assertions } from './assertions/index.js';
import { extract } from './extract/index.js';
import { fromCall, fromCase } from './from-case.js';
import { violation } from './guardrails/index.js';
import { moduleSyntax } from './module-syntax.js';
import { withoutPins, withPins } from './pins.js';
import { reach, retarget } from './subject.js';
import { withPrologue, withSuffix } from './test-function.js';
import { toCases } from './to-cases.js';

export const testSyntax: TestSyntax = {
  ...createModuleFiles(moduleSyntax),
  reach,
  fromCase,
  fromCall,
  toCases,
  withSuffix,
  withPrologue,
  withPins,
  withoutPins,
  retarget,
  extract,
  violation,
  misnames: /not defined|no attribute|unexpected keyword/,
  assertions,
  listAmbientSupport: ({ support }) =>
    support.some((code) => /^@.*\bautouse\s*=\s*True/m.test(code)) ? support : [],
};
