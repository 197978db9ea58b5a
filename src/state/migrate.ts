// Reads the records of format 1, in which a failing test was one flat record and its evidence only sentences.
import type {
  Blame,
  Dismissal,
  Evidence,
  FailingTest,
  Finding,
  Verdict,
  Witness,
  Wording,
} from '../contracts/finding.js';

interface Format1Test extends Omit<FailingTest, 'kind'>, Blame, Wording {
  verdict: Verdict;
  seconded?: boolean;
  introduced?: boolean;
  isClaim?: boolean;
}

export function migrateFinding(finding: Finding): Finding {
  return { ...finding, witnesses: finding.witnesses.map(migrateTest) };
}

export function migrateDismissal(dismissal: Dismissal): Dismissal {
  return { ...dismissal, witness: migrateTest(dismissal.witness) };
}

function migrateTest(stored: Witness | Format1Test): Witness {
  if ('blame' in stored) return stored;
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
function recoverEvidence(stored: Format1Test): Evidence {
  const { verdict, basis, held, summary, isClaim } = stored;
  return {
    author: basis ?? 'person',
    fresh: held !== undefined,
    failure: { kind: 'assertion', message: summary, frames: [], isClaim },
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
