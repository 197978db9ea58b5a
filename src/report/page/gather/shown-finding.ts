// Reduces a finding to what the page may show.

import type { Finding, Wording } from '../../../contracts/finding.js';
import { shorten } from '../../../project/wording.js';
import type { ShownFinding } from '../page.js';
import type { PageRedactor } from './redactor.js';

/** Of a shard's finding, only the first few fields are known. */
export type KnownFinding = Pick<ShownFinding, 'id' | 'verdict' | 'file' | 'symbol' | 'line' | 'summary'> &
  Partial<Finding>;

const mostCharacters = 4000;

export function shownFinding(finding: KnownFinding, { hides, code, words }: PageRedactor): ShownFinding {
  const { id, verdict, file, symbol, line, failingTests = [] } = finding;
  const withheld = (why: string) => ({
    summary: `${why}, so the page leaves it out. ghost findings ${code(id)} has it.`,
    evidence: [],
    tests: [],
  });
  if (hides(file))
    return { id, verdict, file: '', symbol: '', line: 0, ...withheld('It is in an ignored file') };
  const head = { id, verdict, file: code(file), symbol: code(symbol), line };
  const open = failingTests.filter(({ testFile, held }) => !hides(held?.file ?? testFile));
  const speaker: KnownFinding | Wording | undefined =
    open.length === failingTests.length ? finding : open[0]?.wording;
  if (!speaker) return { ...head, ...withheld('The test that fails is in an ignored file') };

  const said = (text: string) => shorten(words(text), mostCharacters);
  const { summary, detail, change, evidence = [], reproduction } = speaker;
  return {
    ...head,
    summary: said(summary),
    detail: detail && said(detail),
    change: change && { input: said(change.input), before: said(change.before), now: said(change.now) },
    evidence: evidence.filter((sentence) => !hides(/^At (.+?):\d+: /.exec(sentence)?.[1] ?? '')).map(said),
    reproduction: reproduction && shorten(code(reproduction).trimEnd(), mostCharacters),
    tests: open.map(({ testFile, name, basis, held }) => ({
      testFile: code(testFile),
      name: said(name),
      basis,
      held: Boolean(held),
    })),
  };
}
