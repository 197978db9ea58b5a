// A verdict in words for people.

import type { Call, Expectation } from '../contracts/cases.js';
import { makesFake } from '../contracts/fakes.js';
import type { Evidence, ResultBefore, Wording } from '../contracts/finding.js';
import type { Failure } from '../contracts/results.js';
import { formatFailure } from '../contracts/results.js';
import type { CallOutcome } from '../contracts/worker.js';
import type { CalledCase } from '../runners/try-out.js';
import type { ShrunkInput } from './evidence/shrink.js';
import type { Ground } from './rules.js';

/** What the words are made from, beside the evidence. */
export interface Account {
  /** A file that failed has none. */
  name: string;
  testFile: string;
  /** The call that failed, and what it gave. */
  now?: CalledCase;
  /** Stands for a test that is in no file, and whose name nobody knows. */
  call?: Call;
  /** What the same input gave on the last good version. */
  earlier?: CallOutcome;
  smallest?: ShrunkInput;
  /** The words that state the intent. */
  quote?: string;
  /** What a model answered, a sentence each. */
  votes?: string[];
  /** What an oracle objects to, and why. */
  sign?: { call: Call; outcome: CallOutcome; objection: string; explanation: string };
}

const authors: Record<Evidence['author'], string> = {
  person: 'A person wrote this test.',
  stated: 'The expectation is stated in the docs.',
  inferred: 'A model inferred the expectation from the name and the docs.',
  observed: 'The expectation is what the code gave when the test was written.',
};

const resultsBefore: Record<ResultBefore, string> = {
  passed: 'It passes on the last good version of the code.',
  failed: 'It fails on the last good version of the code too.',
  unchanged: 'The code is the same as its last good version.',
  unknown: 'No earlier version of the code is known.',
};

/** jest's first line, `expect(received).toBe(expected)`, where the values follow and need its room. */
const matcherLine = /^expect\(received\)\.\w+\(expected\).*\s+(?=Expected: )/;

export function wordFinding(ground: Ground, evidence: Evidence, account: Account): Wording {
  const { summary, detail, change } = writeHeadline(ground, evidence, account);
  return { summary, detail, evidence: describeEvidence(evidence, account), change };
}

function writeHeadline(ground: Ground, evidence: Evidence, account: Account): Omit<Wording, 'evidence'> {
  const { failure, author, before } = evidence;
  const { now, earlier } = account;
  const happened = describeWhatHappened(failure, account);
  const contrast = (source: string) =>
    now ? `${happened}, but ${source} ${describeExpected(now.case.expected)}` : happened;
  const formerly = earlier ? describeOutcome(earlier) : 'passed';
  const worked = before === 'passed' ? `It ${formerly} before this change.` : undefined;

  switch (ground) {
    case 'environment': {
      const [cause = summariseFailure(failure), ...remedy] = failure.environment?.split('\n') ?? [];
      return { summary: cause, detail: remedy.join('\n') || undefined };
    }
    case 'too-slow':
      return {
        summary: `${nameTest(account)} did not finish in time`,
        detail: 'If it is only slow, raise [tests] timeout_seconds in ghost.toml.',
      };
    case 'unstable':
      return {
        summary: `${nameTest(account)} failed, then passed with no change: ${summariseFailure(failure)}`,
      };
    case 'sign':
      if (evidence.sign === 'sure') return { summary: happened };
      return {
        summary: happened,
        detail: 'If that input is not meant to work, refuse it or say so in the docs.',
      };
    case 'raised-in-test':
      return {
        summary: happened,
        detail: 'The error is in the test itself, and the test is yours, so Ghost leaves it alone.',
      };
    case 'already-failing':
      if (before === 'failed') return { summary: happened, detail: 'It failed before this change too.' };
      return { summary: happened, detail: 'The code that it tests has not changed.' };
    case 'volatile':
      return {
        summary: contrast('its example says'),
        detail: 'The result depends on the clock, chance or the machine, so the example may only illustrate.',
      };
    case 'stated':
      return { summary: author === 'person' ? happened : contrast('its example says'), detail: worked };
    case 'new-crash':
      return {
        summary: happened,
        detail: worked ?? `${now ? 'That input worked' : 'It passed'} when the test was written.`,
      };
    case 'voted-bug':
      return {
        summary: contrast('going by its docs the result should be'),
        detail: `The docs say: "${toOneLine(account.quote ?? '', 160)}"`,
      };
    case 'open':
      return {
        summary: contrast('a new test expects'),
        detail: 'Nothing says for sure which is right, so the test was not kept.',
      };
    case 'differs': {
      if (!now) return { summary: happened, detail: worked };
      const change = {
        input: describeInput(now.case),
        before:
          earlier && before === 'passed' ? describeResult(earlier) : describeExpected(now.case.expected),
        now: describeResult(now.result.outcome),
      };
      return { summary: `${change.input} gave ${change.before} before, and now gives ${change.now}`, change };
    }
  }
}

function describeWhatHappened(failure: Failure, account: Account): string {
  const { sign, now, call } = account;
  if (sign) return `${describeInput(sign.call)} ${describeOutcome(sign.outcome)}, ${sign.objection}`;
  if (now) return `${describeInput(now.case)} ${describeOutcome(now.result.outcome)}`;
  return `${call ? describeInput(call) : nameTest(account)} fails: ${summariseFailure(failure)}`;
}

function describeEvidence(evidence: Evidence, { quote, smallest, votes = [], sign }: Account): string[] {
  if (sign)
    return [
      'A search found this input; no test has it.',
      sign.explanation,
      'It did the same again in a fresh process.',
    ];

  const sentences = [authors[evidence.author]];
  if (quote) sentences.push(`The docs say: ${toOneLine(quote, 300)}`);
  const [frame] = evidence.failure.frames;
  const place = frame ? `At ${frame.file}:${frame.line}: ` : '';
  sentences.push(place + toOneLine(formatFailure(evidence.failure), 600));
  sentences.push(evidence.rerunAgrees ? 'It failed again when rerun.' : 'A rerun went differently.');
  sentences.push(resultsBefore[evidence.before]);
  if (smallest) {
    const results = `gave ${describeResult(smallest.before)}, and now gives ${describeResult(smallest.now)}`;
    sentences.push(
      `The smallest input found that shows the difference: ${describeInput(smallest.call)} ${results}.`,
    );
  }
  if (evidence.redeclared) sentences.push('The signature or the docs changed together with the code.');
  return [...sentences, ...votes];
}

function nameTest({ name, testFile }: Account): string {
  return name ? `"${toOneLine(name)}" in ${testFile}` : testFile;
}

const longestInput = 160;

function describeInput({ setup, expression }: Call): string {
  const parts = [...setup.map((statement) => statement.replace(/;$/, '')), expression];
  const isLong = () => parts.join('; ').length > longestInput;
  if (!isLong() || setup.length === 0) return toOneLine(parts.join('; '), longestInput);
  if (!makesFake.test(setup.join())) {
    // A long set-up gives way to the call itself.
    const room = Math.max(longestInput - expression.length - 2, longestInput / 2);
    return toOneLine(`${toOneLine(parts.slice(0, -1).join('; '), room)}; ${expression}`, longestInput);
  }
  // Making the fakes would leave no room for the call.
  while (isLong() && parts.length > 2) parts.shift();
  return toOneLine(`… ${parts.join('; ')}`, longestInput);
}

function describeOutcome(outcome: CallOutcome): string {
  if (outcome.status === 'returned') return `returned ${toOneLine(outcome.shown)}`;
  if (outcome.status === 'timed-out') return 'did not finish';
  if (outcome.status === 'crashed') return `ended the process: ${toOneLine(outcome.message)}`;
  return `raised ${summariseFailure(outcome.failure)}`;
}

function describeResult(outcome: CallOutcome): string {
  if (outcome.status === 'returned') return toOneLine(outcome.shown);
  return 'failure' in outcome ? summariseFailure(outcome.failure) : 'no result';
}

function describeExpected(expected: Expectation): string {
  if (expected.kind !== 'raises') return toOneLine(expected.value);
  return [expected.error ?? 'an error', expected.message].filter(Boolean).join(': ');
}

function summariseFailure(failure: Failure): string {
  const lines = formatFailure(failure).trim().replace(matcherLine, '').split('\n');
  return toOneLine(lines.slice(0, 6).join(' '), 140);
}

function toOneLine(text: string, most = 100): string {
  const line = text.slice(0, 4 * most).replace(/\s*\n\s*/g, ' ');
  return line.length > most ? `${line.slice(0, most - 1)}…` : line;
}
