// The part of a prompt that says how this project writes tests.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { learnConventions } from '../../conventions/learn.js';
import { splitWords } from '../../graph/words.js';
import { parentFolder } from '../../project/folders.js';
import { findPattern } from '../../project/patterns.js';
import type { SupportSymbol } from '../../state/conventions.js';
import { readLessons } from '../../state/lessons.js';
import { findTestedSource } from '../../suite/suite.js';
import { allotTokens, clip, countTokens, fenceCode, fitParts } from './prompt.js';
import { readReference } from './references.js';

const mostLessons = 5;
const mostOffered = 5;

/** How the team wants its tests: what ghost.toml says, what their own tests show, and what healed earlier ones. */
export async function writeGuidance(context: SourceContext, symbol: CodeSymbol): Promise<string> {
  const {
    index,
    source,
    placement,
    language,
    runEnvironment: { project, toolchain },
  } = context;
  const pattern = findPattern(project.config, source.path);
  const { fixtures, mocks } = await learnConventions(context);
  const inReach =
    placement.dialect.framework === 'unittest'
      ? []
      : fixtures.filter(({ file }) => placement.testFile.startsWith(parentFolder(file)));
  const lessons = (await readLessons(project.root)).filter(
    (one) => one.language === language.id && one.packageDir === toolchain.packageDir,
  );
  const tokens = allotTokens(context, 'guidance');
  const listed = (title: string, items: string[] = []) =>
    items.length > 0 ? clip(`${title}\n${items.map((item) => `- ${item}`).join('\n')}`, tokens / 3) : '';
  const summaries = (offered: SupportSymbol[]) => offered.map(({ summary }) => summary);
  const parts = fitParts(tokens, [
    listed('The goal of these tests:', pattern?.goal ? [pattern.goal] : []),
    listed('Rules of this project:', pattern?.rules),
    listed('Fixtures that exist, and need no definition:', [
      ...(pattern?.fixtures ?? []),
      ...summaries(rankByFit(inReach, symbol)),
    ]),
    listed('Mocks that are already in place:', pattern?.mocks),
    listed('Factories for test data:', summaries(await chooseFactories(context, symbol))),
    listed("The project's tests usually mock:", mocks),
    listed(
      'Mistakes of earlier tests here:',
      lessons.slice(0, mostLessons).map(({ text }) => text),
    ),
  ]);
  const references = pattern?.references ?? [];
  const room = tokens + allotTokens(context, 'body') / 2 - countTokens(parts.join('\n'));
  const quoted: string[] = [];
  for (const name of references) {
    const found = readReference(project, index, name);
    if ('text' in found)
      quoted.push(`From ${name}:\n${fenceCode(clip(found.text, room / references.length))}`);
  }
  return [...quoted, ...parts, quoteExample(context, pattern?.example)].filter(Boolean).join('\n');
}

export async function chooseFactories(context: SourceContext, symbol: CodeSymbol): Promise<SupportSymbol[]> {
  return rankByFit((await learnConventions(context)).factories, symbol);
}

/** First those that share a word with the symbol's signature. */
function rankByFit(offered: SupportSymbol[], { signature }: CodeSymbol): SupportSymbol[] {
  const words = new Set(splitWords(signature));
  const fit = ({ name }: SupportSymbol) => splitWords(name).filter((word) => words.has(word)).length;
  return offered.toSorted((a, b) => fit(b) - fit(a)).slice(0, mostOffered);
}

/** The pattern's example, else a test that a person wrote near this file. */
function quoteExample(context: SourceContext, named: string | undefined): string {
  const { index, source, runEnvironment } = context;
  const tokens = allotTokens(context, 'neighbour');
  const found = named && readReference(runEnvironment.project, index, named);
  if (found && 'text' in found)
    return `Follow the style of ${named}:\n${fenceCode(clip(found.text, 2 * tokens))}`;
  const theirs = (path: string) =>
    index.graph.file(path)?.test &&
    index.graph.file(path)?.language === source.language &&
    runEnvironment.toolchain.runner.collects(path) &&
    !findTestedSource(index, path) &&
    !index.scope.private(path);
  const file =
    index.graph.dependents(source.path).find(theirs) ??
    index.graph.files().find(({ path }) => theirs(path))?.path;
  const text = file && index.text(file);
  if (!text) return '';
  const [first] = context.syntax.list(text, context.placement.dialect) ?? [];
  return `A test from ${file}, for style only:\n${fenceCode(clip(first?.code ?? text, tokens))}`;
}
