// Reads the records of format 1, in which a failing test was one flat record and its evidence only sentences.
import type {
  Blame,
  Dismissal,
  FailingTest,
  Finding,
  StoredEvidence,
  TestIdentity,
  Verdict,
  Wording,
} from '../contracts/finding.js';

interface Format1Test extends Omit<TestIdentity, 'kind'>, Blame, Wording {
  verdict: Verdict;
  seconded?: boolean;
  introduced?: boolean;
  isClaim?: boolean;
}

export function migrateFinding({
  witnesses,
  ...finding
}: Partial<Finding> & { witnesses?: Format1Test[] }): Partial<Finding> {
  if (!Array.isArray(witnesses) || !witnesses.every(Boolean)) return finding;
  return { ...finding, failingTests: witnesses.map(migrateTest) };
}

export function migrateDismissal({
  witness,
  ...dismissal
}: Partial<Dismissal> & { witness?: Format1Test }): Partial<Dismissal> {
  if (!witness) return dismissal;
  return { ...dismissal, failingTest: migrateTest(witness) };
}

function migrateTest(stored: Format1Test): FailingTest {
  const { key, testFile, name, basis, tested, held, verdict } = stored;
  const { file, symbol, line, symbolLine, wasSuspect } = stored;
  const { summary, detail, evidence, change, quiet, reproduction } = stored;
  return {
    key,
    kind: name === '' ? 'file-failed' : 'test',
    testFile,
    name,
    basis,
    tested,
    held,
    evidence: recoverEvidence(stored),
    verdict,
    blame: { file, symbol, line, symbolLine, wasSuspect },
    wording: { summary, detail, evidence, change, quiet, reproduction },
  };
}

/** As much as the old record shows. The next run of the test gathers the rest. */
function recoverEvidence(stored: Format1Test): StoredEvidence {
  const { verdict, basis, held, isClaim } = stored;
  return {
    author: basis ?? 'person',
    fresh: held !== undefined,
    failure: { kind: 'assertion', isClaim },
    raisedInTest: verdict === 'test-mistake',
    crashes: false,
    rerunAgrees: verdict !== 'flaky',
    // A person's test was quiet unless it had been seen to pass.
    before: stored.quiet === false && !basis ? 'passed' : 'unknown',
    redeclared: false,
    volatile: false,
    seconded: stored.seconded,
    isUnderReview: stored.introduced,
  };
}
