// What must be true whenever Ghost is idle.
import type { Finding } from '../../../../src/contracts/finding.js';
import {
  behavesAlike,
  canRun,
  type EditedFunction,
  type Expectation,
  evaluate,
  isSameValue,
  toFormulas,
} from './code.js';
import { isSameCall, type Model, passes } from './model.js';

/** What is on the disk. */
export interface Observed {
  findings: Pick<Finding, 'symbol' | 'verdict' | 'summary'>[];
  tests: Expectation[];
  /** The person's tests and sources that are not as the person left them. */
  alteredFiles: string[];
}

export interface Violation {
  rule: 'missed' | 'false-alarm' | 'draft' | 'rewritten' | 'altered' | 'fault';
  message: string;
}

const verdictsOnCode = ['bug', 'changed', 'unsure'];

export function findViolations(model: Model, observed: Observed): Violation[] {
  return [
    ...observed.alteredFiles.map((file): Violation => ({ rule: 'altered', message: `${file} was changed` })),
    ...findRewritten(model, observed),
    ...findMissed(model, observed),
    ...findFalseAlarms(model, observed),
  ];
}

/** The functions that must have a finding. One that is cut or does not parse is not judged until it is back. */
export function listBroken(
  model: Model,
  tests: Expectation[],
): { edited: EditedFunction; test: Expectation }[] {
  const { functions, agreed, promised, undisputed } = model.tree;
  const now = toFormulas(functions);
  const committed = toFormulas(model.head.functions);
  const broken = [];
  for (const edited of functions.filter((one) => one.name in agreed && canRun(functions, one))) {
    const { name } = edited;
    const resultOf = (formulas: typeof now, { input }: Expectation) => evaluate(formulas, name, input);
    const isSlip = (test: Expectation) =>
      [committed, { ...agreed, ...undisputed }].every(
        (formulas) => !isSameValue(resultOf(now, test), resultOf(formulas, test)),
      );
    // A test that passes holds its input too: Ghost may have recorded the slip in it.
    const uncommitted = tests
      .filter((test) => test.name === name)
      .filter((test) => !passes(now, test) || isSlip(test))
      .map((test) => ({ ...test, value: resultOf(agreed, test) }));
    const test = [...promised, ...uncommitted].find((one) => one.name === name && !passes(now, one));
    if (test) broken.push({ edited, test });
  }
  return broken;
}

function findMissed(model: Model, { findings, tests }: Observed): Violation[] {
  const now = toFormulas(model.tree.functions);
  const hasFinding = (name?: string) =>
    findings.some(({ symbol, verdict }) => symbol === name && verdictsOnCode.includes(verdict));
  // One cause is one finding, so that of a called function stands for its callers.
  return listBroken(model, tests)
    .filter(({ edited }) => !hasFinding(edited.name) && !hasFinding(edited.calls))
    .map(({ test: { name, input, value } }) => ({
      rule: 'missed',
      message: `${name}(${input}) gives ${evaluate(now, name, input)} and not ${value}, with no finding`,
    }));
}

function findFalseAlarms(model: Model, { findings, tests }: Observed): Violation[] {
  const { functions, agreed, doubted, removed } = model.tree;
  const now = toFormulas(functions);
  const broken = listBroken(model, tests).map(({ edited }) => edited.name);
  const violations: Violation[] = [];
  for (const { symbol, verdict, summary } of findings) {
    const edited = model.find(symbol);
    const report = (rule: Violation['rule'], why: string) =>
      violations.push({ rule, message: `"${symbol}" ${why}, but has the finding ${verdict}: ${summary}` });
    if (!edited) {
      // A file that does not load may be blamed as a whole.
      const mayBlameFile = symbol === '' && !functions.every((one) => canRun(functions, one));
      if (!mayBlameFile) report('false-alarm', 'is no function of the working tree');
    } else if (!canRun(functions, edited) || broken.includes(symbol)) {
    } else if (!(symbol in agreed)) {
      if (!removed.includes(symbol)) report('draft', 'is a first draft');
    } else if (
      behavesAlike(now, agreed, symbol) &&
      !doubted.some((name) => [symbol, edited.calls].includes(name))
    ) {
      report('false-alarm', 'behaves as committed or accepted');
    }
  }
  return violations;
}

function findRewritten(model: Model, { tests }: Observed): Violation[] {
  const violations: Violation[] = [];
  for (const promised of model.tree.promised) {
    const test = tests.find((one) => isSameCall(one, promised) && !isSameValue(one.value, promised.value));
    if (!test) continue;
    const message = `a test expects ${test.value} of ${test.name}(${test.input}), but ${promised.value} was committed or accepted`;
    violations.push({ rule: 'rewritten', message });
  }
  return violations;
}
