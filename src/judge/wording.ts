import type { Call, Expectation } from '../contracts/cases.js';
import type { Ruling } from '../contracts/finding.js';
import type { Failure } from '../contracts/results.js';
import type { CallOutcome } from '../contracts/worker.js';
import { describe } from '../runners/process/describe-failure.js';
import type { Called } from '../runners/try-out.js';
import type { Evidence, Ground } from './rules.js';
import type { Difference } from './shrink.js';

export type Wording = Pick<Ruling, 'summary' | 'detail' | 'change' | 'evidence'>;

/** The failing test in people's terms. */
export interface Account {
  /** Empty when the whole file failed. */
  name: string;
  testFile: string;
  now?: Called;
  /** Stands for a test that is in no file, and whose name nobody knows. */
  call?: Call;
  /** What the same input gave on the last good version. */
  earlier?: CallOutcome;
  smallest?: Difference;
  /** The words that state the intent. */
  quote?: string;
}

export function wordingOf(
  ground: Ground | 'voted-bug' | 'open',
  evidence: Evidence,
  account: Account,
): Wording {
  const { failure, author, before } = evidence;
  const { now, earlier } = account;
  const test = account.name ? `"${brief(account.name)}" in ${account.testFile}` : account.testFile;
  const happened = now
    ? `${inputOf(now.case)} ${gave(now.result.outcome)}`
    : `${account.call ? inputOf(account.call) : test} fails: ${gist(failure)}`;
  const worked =
    before === 'passed' ? `It ${earlier ? gave(earlier) : 'passed'} before this change.` : undefined;
  const say = (summary: string, detail?: string): Wording => ({
    summary,
    detail,
    evidence: observations(evidence, account),
  });
  const against = (who: string) => (now ? `${happened}, but ${who} ${wanted(now.case.expected)}` : happened);

  switch (ground) {
    case 'environment':
      return say(
        failure.environment?.split('\n')[0] ?? gist(failure),
        failure.environment?.split('\n').slice(1).join('\n') || undefined,
      );
    case 'too-slow':
      return say(
        `${test} did not finish in time`,
        'If it is only slow, raise [tests] timeout_seconds in ghost.toml.',
      );
    case 'unstable':
      return say(`${test} failed, then passed with no change: ${gist(failure)}`);
    case 'raised-in-test':
      return say(
        happened,
        'The error is in the test itself, and the test is yours, so Ghost leaves it alone.',
      );
    case 'already-failing':
      return say(
        happened,
        before === 'failed' ? 'It failed before this change too.' : 'The code that it tests has not changed.',
      );
    case 'volatile':
      return say(
        against('its example says'),
        'The result depends on the clock, chance or the machine, so the example may only illustrate.',
      );
    case 'stated':
      return say(author === 'person' ? happened : against('its example says'), worked);
    case 'new-crash':
      return say(happened, worked ?? `${now ? 'That input worked' : 'It passed'} when the test was written.`);
    case 'voted-bug':
      return say(
        against('going by its docs the result should be'),
        `The docs say: "${brief(account.quote ?? '', 160)}"`,
      );
    case 'open':
      return say(
        against('a new test expects'),
        'Nothing says for sure which is right, so the test was not kept.',
      );
    case 'differs': {
      if (!now) return say(happened, worked);
      const was = earlier && before === 'passed' ? resultOf(earlier) : wanted(now.case.expected);
      const change = { input: inputOf(now.case), before: was, now: resultOf(now.result.outcome) };
      return { ...say(`${change.input} gave ${change.before} before, and now gives ${change.now}`), change };
    }
  }
}

function observations(
  { author, failure, rerunAgrees, before, redeclared }: Evidence,
  { quote, smallest }: Account,
): string[] {
  const [frame] = failure.frames;
  return [
    {
      person: 'A person wrote this test.',
      stated: 'The expectation is stated in the docs.',
      inferred: 'A model inferred the expectation from the name and the docs.',
      observed: 'The expectation is what the code gave when the test was written.',
    }[author],
    quote && `The docs say: ${brief(quote, 300)}`,
    `${frame ? `At ${frame.file}:${frame.line}: ` : ''}${brief(describe(failure), 600)}`,
    rerunAgrees ? 'It failed again when rerun.' : 'A rerun went differently.',
    {
      passed: 'It passes on the last good version of the code.',
      failed: 'It fails on the last good version of the code too.',
      unchanged: 'The code is the same as its last good version.',
      unknown: 'No earlier version of the code is known.',
    }[before],
    smallest &&
      `The smallest input found that shows the difference: ${inputOf(smallest.call)} gave ${resultOf(smallest.before)}, and now gives ${resultOf(smallest.now)}.`,
    redeclared && 'The signature or the docs changed together with the code.',
  ].filter((sentence) => typeof sentence === 'string');
}

export function inputOf({ setup, expression }: Call): string {
  return brief([...setup.map((statement) => statement.replace(/;$/, '')), expression].join('; '), 160);
}

export function gave(outcome: CallOutcome): string {
  if (outcome.status === 'returned') return `returned ${brief(outcome.shown)}`;
  if (outcome.status === 'timed-out') return 'did not finish';
  return outcome.status === 'crashed'
    ? `ended the process: ${brief(outcome.message)}`
    : `raised ${gist(outcome.failure)}`;
}

function resultOf(outcome: CallOutcome): string {
  if (outcome.status === 'returned') return brief(outcome.shown);
  return 'failure' in outcome ? gist(outcome.failure) : 'no result';
}

function wanted(expected: Expectation): string {
  return expected.kind === 'raises' ? (expected.error ?? 'an error') : brief(expected.value);
}

function gist(failure: Failure): string {
  // Where values follow, a first line such as jest's `expect(received).toBe(expected)` only takes their room.
  const text = describe(failure)
    .trim()
    .replace(/^expect\(received\)\.\w+\(expected\).*\s+(?=Expected: )/, '');
  return brief(text.split('\n').slice(0, 6).join(' '), 140);
}

function brief(text: string, most = 100): string {
  const line = text.slice(0, 4 * most).replace(/\s*\n\s*/g, ' ');
  return line.length > most ? `${line.slice(0, most - 1)}…` : line;
}
