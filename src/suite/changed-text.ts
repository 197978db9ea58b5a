// Works out a test file's new text: edited, styled, formatted and sealed.
import type { SourceContext } from '../analyse/source-context.js';
import type { Basis } from '../contracts/finding.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { learnConventions } from '../conventions/learn.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { headerComment, readHeader } from '../project/ghost-files.js';
import { readFilesAtCommit } from '../project/git.js';
import { hasConflictMarkers } from './conflict-markers.js';
import { explainConflict } from './conflicted-files.js';
import type { TestFileSyntax } from './identity.js';
import { describeLayout } from './layout.js';
import { computeSeal, markerComment, readMarker } from './marker.js';
import { type OwnTest, parseSuiteFile, type SuiteFile } from './suite.js';

export interface TestToMark {
  test: TestCode;
  symbol: string;
  basis: Basis;
  accepted?: boolean;
}

export interface SuiteChange {
  add?: TestToMark[];
  remove?: OwnTest[];
  replace?: { old: OwnTest; now: TestToMark }[];
}

/** A test file's text after a change. A test that is no longer Ghost's own in `text` is left alone. */
export function applyChange(context: SourceContext, path: string, text: string, change: SuiteChange): string {
  const plain = edit(context, path, text, change);
  return plain === text ? text : sealNewTests(context, path, plain);
}

/** The same, as the project's formatter leaves it. `crlf` is the formatter's wish for the line ends. */
export async function applyAndFormat(
  context: SourceContext,
  path: string,
  text: string,
  change: SuiteChange,
): Promise<{ text: string; crlf: boolean }> {
  const plain = await editInStyle(context, path, text, change);
  if (plain === text) return { text, crlf: false };
  const formatted = await formatIfHarmless(context, path, text, plain);
  return { ...formatted, text: sealNewTests(context, path, formatted.text) };
}

/** Formats `plain`, which was made of `text`, unless that would touch what a person wrote there. */
export async function formatIfHarmless(
  context: SourceContext,
  path: string,
  text: string,
  plain: string,
): Promise<{ text: string; crlf: boolean }> {
  const style = await context.runEnvironment.toolchain.houseStyle?.();
  const format = async (code: string) => style?.format(context.runEnvironment, path, code) ?? code;
  const formatted = await format(plain);
  const unix = formatted.replaceAll('\r\n', '\n');
  const harmless = unix === plain || !text.trim() || (await format(text)).replaceAll('\r\n', '\n') === text;
  return { text: harmless ? unix : plain, crlf: unix !== formatted };
}

export function requireSuiteFile(writing: TestFileSyntax, path: string, text: string): SuiteFile {
  const file = parseSuiteFile(writing, path, text);
  if (file) return file;
  if (hasConflictMarkers(text) && readHeader(text)) throw explainConflict(path);
  throw new GhostError(
    'broken-test-file',
    `${path} does not parse, so Ghost leaves it alone.\nFix it or delete it.`,
  );
}

/** New tests follow the file that they join or, in a new one, the package. */
async function editInStyle(
  context: SourceContext,
  path: string,
  text: string,
  change: SuiteChange,
): Promise<string> {
  const { add = [], replace = [] } = change;
  const committed = add.length > 0 ? await readCommitted(context, path) : undefined;
  if (add.length + replace.length === 0 || !context.language.conventions)
    return edit(context, path, text, change, committed);
  const { readHabits, restyle } = await context.language.conventions();
  const habits = { ...(await learnConventions(context)).habits, ...(text.trim() && readHabits(path, text)) };
  const dialect = { ...context.placement.dialect, habits };
  const styled = (one: TestToMark) => ({ ...one, test: restyle(one.test, dialect) });
  const inStyle = {
    ...change,
    add: add.map(styled),
    replace: replace.map(({ old, now }) => ({ old, now: styled(now) })),
  };
  return edit({ ...context, placement: { ...context.placement, dialect } }, path, text, inStyle, committed);
}

async function readCommitted({ runEnvironment }: SourceContext, path: string): Promise<string | undefined> {
  const bytes = (await readFilesAtCommit(runEnvironment.project.root, 'HEAD', [path])).get(path);
  return bytes && decode(bytes)?.text;
}

function edit(
  context: SourceContext,
  path: string,
  text: string,
  { add = [], remove = [], replace = [] }: SuiteChange,
  committed?: string,
): string {
  if (add.length + remove.length + replace.length === 0) return text;
  const { own } = requireSuiteFile(context, path, text);
  const findLines = ({ test }: OwnTest) =>
    own.filter((now) => now.test.code === test.code).map((now) => now.test.line);
  // In a person's file, new tests go at the end.
  const isGhosts = !text.trim() || readHeader(text) !== undefined;
  return context.syntax.edit(
    text,
    {
      header: text.trim() ? undefined : headerComment(context.source.path),
      remove: remove.flatMap(findLines),
      replace: replace.flatMap(({ old, now }) => findLines(old).map((line) => ({ line, ...unsealed(now) }))),
      add: add.map(unsealed),
      layout: isGhosts ? describeLayout(context.source, context.placement.module, committed) : undefined,
    },
    { ...context.placement.dialect, file: path },
  );
}

/** The fingerprint behind the seal of a test that is not in its file yet. */
const unsealedFingerprint = 'unsealed';

function unsealed({ test, symbol, basis, accepted }: TestToMark): { test: TestCode; comment: string } {
  return { test, comment: markerComment(symbol, basis, unsealedFingerprint, accepted) };
}

/** Sealed last, because joining a file can change a test: a name that is taken, an import that clashes. */
function sealNewTests(writing: TestFileSyntax, path: string, text: string): string {
  const { syntax, placement } = writing;
  let done = text;
  for (const { comment, code } of requireSuiteFile(writing, path, text).tests) {
    const marker = readMarker(comment);
    if (!marker || marker.seal !== computeSeal(marker.basis, unsealedFingerprint)) continue;
    const fingerprint = syntax.fingerprint(code, placement.dialect);
    const sealed = markerComment(marker.symbol, marker.basis, fingerprint, marker.accepted);
    done = done.replace(`${comment}\n`, () => `${sealed}\n`);
  }
  return done;
}
