// Turns a model's reply into tests that each stand alone. The steps are the same in every language:
// salvage what parses, split it into tests, repair each, and set aside what still cannot run.
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { applyRepairs, type Repair } from './repairs.js';
import { type SalvageSyntax, salvage } from './salvage.js';

/** What a language supplies. A `Draft` is a test that still leans on the code around it. */
export interface ReplyReader<Draft> {
  syntax: SalvageSyntax;
  suite: { gap: string; withSuffix(test: TestCode, suffix: string): TestCode };
  split(code: string, subject: Subject): SplitReply<Draft>;
  /** Why a repaired test still cannot run, so that a model can be asked. */
  objection(test: TestCode, subject: Subject): string | undefined;
  /** What does not parse ends the list of broken pieces, where it would otherwise begin it. */
  listsUnparsedLast?: boolean;
}

export interface SplitReply<Draft> {
  drafts: Draft[];
  assemble(draft: Draft): TestCode;
  /** In the order in which they are made. */
  repairs: Repair[];
  /** The reply held its own copy of the code under test, which the drafts leave out. */
  hadCopy?: boolean;
  broken?: Extracted['broken'];
}

/** Of one reply. Each costs some parses to repair, and a run to try. */
const mostTests = 30;
/** A table of more rows than this is not worth a test for each. */
export const mostRows = 64;

export function extractTests<Draft>(reader: ReplyReader<Draft>, reply: string, subject: Subject): Extracted {
  const { code, broken: unparsed } = salvage(reply, reader.syntax);
  const { drafts, assemble, repairs, hadCopy, broken = [] } = reader.split(code, subject);
  const tests: Extracted['tests'] = [];
  for (const draft of drafts.slice(0, mostTests)) {
    const { test, made } = applyRepairs(assemble(draft), repairs);
    const message = reader.objection(test, subject);
    if (message) {
      broken.push({ code: [...test.support, test.code].join(reader.suite.gap), message });
      continue;
    }
    if (hadCopy) made.unshift(`removed a pasted copy of ${subject.symbol.name}`);
    let named = test;
    for (let count = 2; tests.some((one) => one.test.name === named.name); count++)
      named = reader.suite.withSuffix(test, String(count));
    tests.push({ test: named, repairs: made });
  }
  return { tests, broken: reader.listsUnparsedLast ? [...broken, ...unparsed] : [...unparsed, ...broken] };
}
