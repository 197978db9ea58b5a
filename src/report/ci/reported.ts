// What all formats for CI say of a finding.

import type { UncheckedSymbol } from '../../contracts/events.js';
import type { Verdict, Wording } from '../../contracts/finding.js';
import type { ShardResults } from '../../coverage/shards.js';
import { shortHash } from '../../project/hash.js';
import { shorten } from '../../project/wording.js';
import { plainLine, plainText } from '../plain-text.js';

/** A finding for another tool to show. One from a shard's results has only its summary. */
export type ReportedFinding = ShardResults['findings'][number] & Pick<Wording, 'detail' | 'reproduction'>;

/** Those tools take paths from the top of the repository. */
export interface Checkout {
  root: string;
  /** The project's folder in the repository: empty, or with a closing slash. */
  prefix: string;
}

export interface VerdictRule {
  level: 'error' | 'warning' | 'note';
  title: string;
  meaning: string;
  remedy: string;
}

export const verdictRules: Record<Verdict, VerdictRule> = {
  bug: {
    level: 'error',
    title: 'Bug',
    meaning: 'The code contradicts a test, an example or its own types, or newly crashes or hangs.',
    remedy: 'Fix the code, or what it contradicts.',
  },
  changed: {
    level: 'warning',
    title: 'Changed behaviour',
    meaning: 'A result differs from before, and nothing says which is right.',
    remedy: 'If the change is meant, run the same `ghost check` on your machine, then `ghost accept`.',
  },
  unsure: {
    level: 'note',
    title: 'Possible bug',
    meaning: 'A test and the code disagree on thin evidence, or the test was failing already.',
    remedy: 'Decide whether the test or the code is right.',
  },
  'test-mistake': {
    level: 'warning',
    title: 'Mistake in a test',
    meaning: 'The test fails in its own code, so it says nothing about the code under test.',
    remedy: 'Fix the test.',
  },
  environment: {
    level: 'warning',
    title: 'Test could not run',
    meaning: 'A dependency is missing, the sandbox denied something, or a test is too slow.',
    remedy: 'Fix what the message names. `ghost doctor` checks the set-up.',
  },
  flaky: {
    level: 'note',
    title: 'Flaky test',
    meaning: 'A test failed, then passed with no change.',
    remedy: 'Make the test independent of time, chance and order.',
  },
};

/** These formats have no other place for an unchecked symbol than among the findings. */
export const uncheckedRule: VerdictRule = {
  level: 'note',
  title: 'Unchecked change',
  meaning: 'The symbol has changed, and Ghost could not run or compare it.',
  remedy: 'This is no pass. `ghost check --strict` fails for it.',
};

export function reportAsFinding({ file, symbol, line, reason }: UncheckedSymbol): ReportedFinding {
  const [summary = '', ...rest] = reason.split('\n');
  const id = shortHash(file, symbol, reason).slice(0, 6);
  return { id, verdict: 'unchecked', file, symbol, line, summary, detail: rest.join('\n') };
}

export function chooseRule(finding: ReportedFinding): VerdictRule & { id: string } {
  if (finding.verdict === 'unchecked') return { id: 'unchecked', ...uncheckedRule };
  const id = knownVerdict(finding);
  return { id, ...verdictRules[id] };
}

/** A newer Ghost's shard may bring a verdict that this one does not know. */
export function knownVerdict({ verdict }: ReportedFinding): Verdict {
  return Object.hasOwn(verdictRules, verdict) ? (verdict as Verdict) : 'unsure';
}

export function formatTitle(finding: ReportedFinding): string {
  const { title } = chooseRule(finding);
  return finding.symbol ? `${title}: ${plainLine(shorten(finding.symbol, 200))}` : title;
}

/** Nothing for a finding about a whole file. */
export function findingLine({ line }: ReportedFinding): number | undefined {
  return line >= 1 ? Math.floor(line) : undefined;
}

/** All that a reader needs who cannot run `ghost findings`, in under the 4,096 characters of an annotation. */
export function formatMessage(finding: ReportedFinding): string {
  const part = (text: string | undefined, most: number) => text && shorten(plainText(text).trimEnd(), most);
  const { meaning, remedy } = chooseRule(finding);
  const account = [part(finding.summary, 1000) || meaning, part(finding.detail, 500)];
  const reproduction = part(finding.reproduction, 2000);
  return [account.filter(Boolean).join('\n'), reproduction && `To reproduce:\n${reproduction}`, remedy]
    .filter(Boolean)
    .join('\n\n');
}
