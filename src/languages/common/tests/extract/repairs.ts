import type { Extracted, TestCode } from '../../../../contracts/test-syntax.js';
import type { SuiteSyntax } from '../suite-syntax.js';

/** One mechanical fix. It is reported when it changes the test. */
export interface Repair {
  says: string;
  apply(test: TestCode): TestCode;
}

/** `objection` says why a repaired test still cannot run, so that a model can be asked. */
export function repairAll(
  syntax: Pick<SuiteSyntax, 'gap' | 'withSuffix'>,
  drafts: Extracted['tests'],
  repairs: Repair[],
  objection: (test: TestCode) => string | undefined,
): Extracted {
  const extracted: Extracted = { tests: [], broken: [] };
  for (const draft of drafts) {
    let { test } = draft;
    const made = [...draft.repairs];
    for (const { says, apply } of repairs) {
      const repaired = apply(test);
      if (says !== '' && contentOf(repaired) !== contentOf(test)) made.push(says);
      test = repaired;
    }
    const message = objection(test);
    if (message) {
      extracted.broken.push({ code: [...test.support, test.code].join(syntax.gap), message });
      continue;
    }
    let named = test;
    for (let count = 2; extracted.tests.some((one) => one.test.name === named.name); count++) {
      named = syntax.withSuffix(test, String(count));
    }
    extracted.tests.push({ test: named, repairs: made });
  }
  return extracted;
}

function contentOf({ code, support, imports }: TestCode): string {
  return JSON.stringify([
    code,
    support,
    imports.map(({ module, name, local }) => `${module} ${name} ${local}`).sort(),
  ]);
}

export function mapCode(test: TestCode, change: (code: string) => string): TestCode {
  return {
    ...test,
    code: change(test.code),
    support: test.support.map(change).filter((code) => code.trim() !== ''),
  };
}

/** What a model writes when it does not know the module's name. */
export function isPlaceholder(module: string): boolean {
  return /(^|[./])((your|my|the|some)[-_]?(module|file|code|script|package|function)\w*|module([-_]?name|[-_]under[-_]test)?|path[./]to|solution)([./]|$)/i.test(
    module,
  );
}

/** A table of more rows than this is not worth a test for each. */
export const mostRows = 64;
