// A difference that the live comparison found, in words for people.
import type { Wording } from '../contracts/finding.js';
import type { Fields, WatchedCall } from '../contracts/live.js';
import type { TestId } from '../contracts/results.js';
import type { CallDifference } from '../oracles/live/compare-calls.js';
import type { OutgoingDifference } from '../oracles/live/compare-outgoing.js';
import { showArguments, showBoth, showError, showPath } from '../oracles/live/show.js';
import type { MadeCall } from '../oracles/live/trace.js';
import { shorten } from '../project/wording.js';

export type LiveDifference = CallDifference | OutgoingDifference;

/** Where the difference showed. */
export interface LiveScene {
  test: TestId;
  /** The function that was called, or else the symbol that is blamed. */
  name: string;
  parameters: string[];
  call?: WatchedCall;
  /** The language's word for a receiver. */
  receiver: string;
}

const maxLength = 160;

export function wordLiveDifference(difference: LiveDifference, scene: LiveScene): Wording {
  const { test, name, call } = scene;
  const given = call?.before.filter(([holder]) => /^\d+$/.test(holder));
  const input = shorten(name.endsWith(')') || !call ? name : `${name}(${showArguments(given)})`, maxLength);
  const [before = '', now = ''] = describeBoth(difference, scene).map((text) => shorten(text, maxLength));
  const title = `"${shorten(test.name, 100)}" in ${test.file}`;
  return {
    summary: `${input}: before ${before}, now ${now}`,
    detail: `Seen in ${title}, which still passes.`,
    change: { input, before, now },
    evidence: [
      `${title} passes on both versions of the code, so it does not check this.`,
      'Ghost ran it at least twice on each version, and each did the same every time.',
    ],
  };
}

function describeBoth(difference: LiveDifference, scene: LiveScene): string[] {
  switch (difference.kind) {
    case 'result':
      return describeResults(difference);
    case 'state': {
      const [holder = '', ...path] = difference.mismatch.path;
      const name = holder === 'this' ? scene.receiver : (scene.parameters[Number(holder)] ?? holder);
      return showBoth(difference.mismatch).map((value) => `leaves ${name}${showPath(path)} ${value}`);
    }
    case 'lost':
      return [`calls ${showCall(difference.before)}`, 'does not'];
    case 'gained':
      return [`does not call ${difference.now.site.callee}`, `calls ${showCall(difference.now)}`];
    case 'not-awaited':
      return [`awaits ${showCall(difference.before)}`, 'does not wait for it'];
    case 'arguments':
      return describeArguments(difference);
  }
}

function describeResults({ before, now, mismatch }: CallDifference): string[] {
  const where = mismatch.path.length > 0 ? `${showPath(mismatch.path).replace(/^\./, '')}: ` : '';
  const values = showBoth(mismatch);
  return [before, now].map(({ ending, result }, at) =>
    ending === 'raised' ? `raises ${showError(result)}` : where + values[at],
  );
}

/** The whole call if that shows it, and else the one value. */
function describeArguments({ before, now, mismatch }: OutgoingDifference & { kind: 'arguments' }): string[] {
  const whole = [before, now].map((call) => `calls ${showCall(call)}`);
  if (whole[0] !== whole[1] && whole.every((text) => text.length <= 80)) return whole;
  const [argument = '', ...path] = mismatch.path;
  const where = showPath(path).replace(/^\./, '') || nameArgument(argument);
  const { callee } = before.site;
  return showBoth(mismatch).map((value) => `calls ${shorten(callee, 60)} with ${where}: ${value}`);
}

function nameArgument(name: Fields[number][0] | number): string {
  return /^\d+$/.test(`${name}`) ? `argument ${Number(name) + 1}` : `${name}`;
}

function showCall({ site, given }: MadeCall): string {
  return `${shorten(site.callee, 60)}(${showArguments(given)})`;
}
