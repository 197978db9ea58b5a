// The command behind a lens: goes to a symbol's tests.

import { join } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { groupBy } from '../../project/collections.js';
import { followLines } from '../../project/follow-lines.js';
import { counted, shorten } from '../../project/wording.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import type { Editor } from './editor.js';
import { savedLines } from './lines.js';
import type { OpenProject } from './open-project.js';

type Test = SymbolTests['tests'][number];

const mostChoices = 20;
const mostNamed = 3;

/** Leads to one of a symbol's tests, or says where they are if the client cannot be led. */
export async function showTests(
  editor: Editor,
  project: OpenProject,
  path: string,
  symbol: string,
): Promise<void> {
  await project.symbols.load(path);
  const tests = project.symbols.listTests(path, symbol);
  const heading = `${symbol} has ${counted(tests.length, 'test')}`;
  if (tests.length === 0) return editor.tell(MessageType.Info, `${symbol} has no tests.`);
  if (!editor.opensFiles) return editor.tell(MessageType.Info, `${heading}: ${listLocations(tests)}`);
  const choices = tests.length > mostChoices ? firstInEachFile(tests) : tests;
  const chosen = choices.length === 1 ? choices[0] : await editor.choose(heading, choices, describeTest);
  if (!chosen) return;
  const saved = await savedLines(join(project.root, chosen.testFile));
  const [{ uri, lines = saved }] = project.files.listViews(chosen.testFile);
  if (!(await editor.open(uri, followLines(saved, lines)(chosen.line - 1))))
    editor.tell(MessageType.Info, describeTest(chosen));
}

function firstInEachFile(tests: Test[]): Test[] {
  return [...groupBy(tests, ({ testFile }) => testFile).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, mostChoices)
    .flatMap((group) =>
      group.slice(0, 1).map((first) => ({ ...first, name: counted(group.length, 'test') })),
    );
}

function describeTest({ name = '', testFile, line }: Test): string {
  return `${shorten(name, 80)} (${testFile}:${line})`;
}

function listLocations(tests: Test[]): string {
  const named = tests.slice(0, mostNamed).map(({ testFile, line }) => `${testFile}:${line}`);
  return `${named.join(', ')}${tests.length > mostNamed ? ` and ${tests.length - mostNamed} more` : ''}`;
}
