// Cuts out the source of a finding, and compares it with its last good version.

import { diffArrays } from 'diff';
import type { FileModel } from '../../../contracts/code-model.js';
import { shortHash } from '../../../project/hash.js';
import { shorten } from '../../../project/wording.js';
import type { Excerpt, ExcerptRow } from '../page.js';
import type { PageRedactor } from './redactor.js';

export interface SourceVersion {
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

/** The symbol, or with no symbol the file, as it is now and as it last was good. */
export function buildExcerpt(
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
