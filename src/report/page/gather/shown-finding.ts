// Reduces a finding to what the page may show, and compares its source with the last good version.

import { diffArrays } from 'diff';
import type { CodeIndex } from '../../../analyse/code-index.js';
import type { FileModel } from '../../../contracts/code-model.js';
import type { Finding, Wording } from '../../../contracts/finding.js';
import type { Versions } from '../../../contracts/versions.js';
import { shortHash } from '../../../project/hash.js';
import { shorten } from '../../../project/wording.js';
import type { Excerpt, ExcerptRow, ShownFinding } from '../page.js';
import type { PageRedactor } from './redactor.js';

/** Of a shard's finding, only the first few fields are known. */
export type KnownFinding = Pick<ShownFinding, 'id' | 'verdict' | 'file' | 'symbol' | 'line' | 'summary'> &
  Partial<Finding>;

const mostCharacters = 4000;

interface SourceVersion {
  model: FileModel;
  text: string;
}

interface Cut {
  first: number;
  lines: string[];
  /** An edit to a secret does not show in `lines`. */
  hash: string;
}

type Line = Extract<ExcerptRow, { text: string }>;

const context = 4;
const mostUnfolded = 14;
const mostRows = 60;
const mostColumns = 300;
const mostEdits = 500;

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

export function excerptSource(
  finding: KnownFinding,
  index: CodeIndex,
  versions: Versions,
  redactor: PageRedactor,
): Excerpt | undefined {
  const { file, verdict } = finding;
  if (!file || redactor.hides(file) || verdict === 'environment') return undefined;
  const before = versions.get(file);
  if (index.problem(file)) {
    const last = buildExcerpt(finding, { before }, redactor);
    return last && { ...last, since: 'unreadable' };
  }
  const model = index.graph.file(file);
  const now = model && { model, text: index.text(file) ?? '' };
  return buildExcerpt(finding, { before, now }, redactor);
}

/** The symbol, or with no symbol the file, as it is now and as it last was good. */
function buildExcerpt(
  { symbol, line }: { symbol: string; line: number },
  versions: { before?: SourceVersion; now?: SourceVersion },
  { code }: PageRedactor,
): Excerpt | undefined {
  const before = versions.before && cut(versions.before, symbol, code);
  const now = versions.now && cut(versions.now, symbol, code);
  const only = now ?? before;
  if (!only) return undefined;
  const lines = before && now ? compared(before, now) : unchanged(only);
  let since: Excerpt['since'] = 'unknown';
  if (!now) since = 'removed';
  else if (!before && versions.before) since = 'new';
  // An equal version proves little: it may be only the last commit, with the edit already in it.
  else if (before && before.hash !== now.hash) since = 'edited';
  return { since, rows: fold(lines, lines.some(isEdit) ? undefined : line) };
}

function cut({ model, text }: SourceVersion, symbol: string, code: PageRedactor['code']): Cut | undefined {
  const span = [...model.symbols, ...model.definitions].find(({ name }) => name === symbol)?.span;
  if (symbol && !span) return undefined;
  const whole = span
    ? text
        .split('\n', span.endLine)
        .slice(span.line - 1)
        .join('\n')
    : text.trimEnd();
  // In one piece, since a key may take many lines.
  return { first: span?.line ?? 1, lines: code(whole).split('\n'), hash: shortHash(whole) };
}

function unchanged({ first, lines }: Cut): Line[] {
  return lines.map((text, at) => ({ before: first + at, now: first + at, text }));
}

function compared(old: Cut, fresh: Cut): Line[] {
  const changes = diffArrays(old.lines, fresh.lines, { maxEditLength: mostEdits }) ?? [
    { added: false, removed: true, value: old.lines },
    { added: true, removed: false, value: fresh.lines },
  ];
  let before = old.first;
  let now = fresh.first;
  return changes.flatMap(({ added, removed, value }) =>
    value.map((text) => ({ ...(!added && { before: before++ }), ...(!removed && { now: now++ }), text })),
  );
}

const isEdit = ({ before, now }: Line): boolean => before === undefined || now === undefined;

/** Keeps the head, and what is near an edit or `line`. */
function fold(lines: Line[], line: number | undefined): ExcerptRow[] {
  const matters = (one: Line) => isEdit(one) || one.now === line;
  const isNear = (at: number) => lines.slice(Math.max(0, at - context), at + context + 1).some(matters);
  const rows: ExcerptRow[] = [];
  for (const [at, one] of lines.entries()) {
    const last = rows.at(-1);
    if (rows.length < mostRows && (lines.length <= mostUnfolded || at === 0 || isNear(at)))
      rows.push({ ...one, text: shorten(one.text, mostColumns) });
    else if (last && 'folded' in last) last.folded++;
    else rows.push({ folded: 1 });
  }
  return rows;
}
