// Runs probes of routes and components twice, and keeps what both runs agree on.

import { isDeepStrictEqual } from 'node:util';
import type { TestResult } from '../../contracts/results.js';
import { formatFailure, isFileFailure, isTestOutcome } from '../../contracts/results.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import type { Json, Props, WebAnswer, WebRequest } from '../../contracts/web.js';
import { responseMark } from '../../contracts/web.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { copyTest, withProbes } from '../../gate/instrumented-source.js';
import { runInTrialFiles } from '../../runners/try-out.js';

/** A request for a route, or props for a component. */
export interface ProbeInput {
  input: WebRequest | Props;
  /** What sets it apart, as the end of a title. */
  words: string;
  /** It is worth a test only if it succeeds. */
  isGuess?: boolean;
}

/** What a route answered, or a component rendered. */
export interface ProbeReply {
  status: number;
  text: string;
}

export type ProbeResult = { replies: [ProbeReply, ProbeReply]; branches: number[] } | { problem: string };

const secondClockMs = 190 * 86_400_000;

/**
 * Runs the probes under the real runner, in order and then once more under another clock, all in one file. What
 * depends on the time or on an earlier probe differs between the two replies.
 */
export async function observe(target: InstrumentedSource, probes: TestCode[]): Promise<ProbeResult[]> {
  const languageProbes = await target.language.probes();
  const copy = (test: TestCode, at: number, round: number) => {
    // Some runners sort tests by name.
    const label = `${round}${String(at).padStart(4, '0')}`;
    return {
      label,
      test: copyTest(target, languageProbes, test, { label, clockShiftMs: round * secondClockMs }),
    };
  };
  const pairs = probes.map((test, at) => ({ first: copy(test, at, 0), second: copy(test, at, 1) }));
  const tests = [...pairs.map(({ first }) => first.test), ...pairs.map(({ second }) => second.test)];
  const run = await runInTrialFiles(withProbes(target), [tests]);
  const results = run.results.flat();
  return pairs.map(({ first, second }) => {
    const one = readReply(results, first.test);
    const other = readReply(results, second.test);
    if (typeof one === 'string') return { problem: one };
    if (typeof other === 'string') return { problem: other };
    return { replies: [one, other], branches: [...(run.hits.get(first.label) ?? [])] };
  });
}

/** A probe tells what it saw by failing with it. Any other end is a problem, of which this gives the text. */
function readReply(results: TestResult[], probe: TestCode): ProbeReply | string {
  const result =
    results.filter(isTestOutcome).find(({ name }) => name === probe.name) ?? results.find(isFileFailure);
  if (result?.outcome.status !== 'failed') return 'its test did not run';
  const { failure } = result.outcome;
  const [, status, text = ''] = new RegExp(`${responseMark}(\\d+) ?(.*)`, 's').exec(failure.message) ?? [];
  if (status) return { status: Number(status), text };
  return (failure.environment ?? formatFailure(failure)).split('\n')[0] ?? '';
}

const longestBody = 400;
const longestText = 80;
const longestMarkup = 600;
const mostFields = 4;

/** As much of an answer as was the same both times, and is short enough to review. */
export function steadyAnswer([first, second]: [ProbeReply, ProbeReply]): WebAnswer | undefined {
  const { status, text } = first;
  if (status !== second.status) return undefined;
  const json = readJson(first);
  const again = readJson(second);
  if (json === undefined) {
    const isPlain = text === second.text && text.length <= longestText && /^[^<\n]+$/.test(text);
    return isPlain ? { status, body: { text } } : { status };
  }
  // A validator's own list of faults changes with its version.
  const isFaultList = status >= 400 && /\[\{/.test(JSON.stringify(json));
  if (isDeepStrictEqual(json, again) && JSON.stringify(json).length <= longestBody && !isFaultList)
    return { status, body: { json } };
  if (!isObject(json) || !isObject(again)) return { status };
  const steady = Object.entries(json).filter(
    ([key, value]) => value === again[key] && JSON.stringify(value).length <= longestText,
  );
  if (steady.length === 0) return { status };
  return { status, body: { fields: Object.fromEntries(steady.slice(0, mostFields)) } };
}

/** Nothing where the props were outside the component's domain, or where it rendered nothing. */
export function steadyMarkup([first, second]: [ProbeReply, ProbeReply]): string | undefined {
  const isSound =
    first.text === second.text &&
    first.text.length <= longestMarkup &&
    !/NaN|undefined|\[object /.test(first.text);
  const markup = isSound ? parseJson(first.text) : undefined;
  return typeof markup === 'string' && markup !== '' ? markup : undefined;
}

const readJson = ({ text }: ProbeReply): Json | undefined =>
  /^[[{]/.test(text) ? parseJson(text) : undefined;

function parseJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isObject(json: Json | undefined): json is Record<string, Json> {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}
