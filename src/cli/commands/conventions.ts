// `ghost conventions`: shows what Ghost has learnt from each package's tests.

import type { SourceContext } from '../../analyse/source-context.js';
import { learnConventions } from '../../conventions/learn.js';
import { loadProject } from '../../languages/open-project.js';
import { findLanguage } from '../../languages/registry.js';
import { openContext } from '../../pipeline/open-context.js';
import type { Session } from '../../pipeline/session.js';
import { GhostError } from '../../project/error.js';
import { parentFolder } from '../../project/folders.js';
import { counted } from '../../project/wording.js';
import { printJson, printLine } from '../../report/print.js';
import { forgetLessons, readLessons } from '../../state/lessons.js';
import type { CommonFlags } from '../parse-arguments.js';
import { labelled } from '../terminal.js';
import { withSession } from '../with-session.js';

export async function run(_args: string[], flags: CommonFlags & { forget?: boolean }): Promise<0> {
  const project = await loadProject('.');
  const contexts = await withSession(project, flags, openEachPackage);
  if (flags.forget) await forgetLessons(project.root);
  const learnt = await readLessons(project.root);
  for (const context of contexts) {
    const { language, source, placement } = context;
    const { toolchain } = context.runEnvironment;
    const { files, habits, mocks, ...offered } = await learnConventions(context);
    const fixtures = offered.fixtures.map(({ name }) => name);
    const factories = offered.factories.map(({ name }) => name);
    const lessons = learnt
      .filter((one) => one.language === language.id && one.packageDir === toolchain.packageDir)
      .map(({ text }) => text);
    const folder = toolchain.packageDir || '.';
    if (flags.json) {
      const example = { file: source.path, testFile: placement.testFile };
      printJson({
        type: 'conventions',
        folder,
        language: language.id,
        files,
        example,
        habits,
        fixtures,
        factories,
        mocks,
        lessons,
      });
      continue;
    }
    printLine(
      `${folder}: ${language.title} under ${toolchain.framework}, from ${counted(files, 'test file')} of yours`,
    );
    const rows = [
      ['place', `${source.path} → ${placement.testFile}`],
      ...Object.entries({
        ...habits,
        fixtures: fixtures.join(', '),
        factories: factories.join(', '),
        mocks: mocks.join(', '),
      }),
      ['lessons', lessons.join('\n')],
    ];
    for (const [label, text] of rows) if (text) printLine(labelled(`  ${label}`, text, 14));
  }
  if (contexts.length === 0 && !flags.json) printLine('There is no code here that Ghost writes tests for.');
  return 0;
}

/** One source file of each package and language. */
async function openEachPackage(session: Session): Promise<SourceContext[]> {
  const { graph, scope } = session.index;
  const sources = graph
    .files()
    .filter(
      ({ path, test }) =>
        !test && findLanguage(path) && scope.generates(path) && !/(^|\/)__init__/.test(path),
    );
  const contexts = new Map<object, SourceContext>();
  const byFolder = new Map(sources.map((one) => [`${one.language} ${parentFolder(one.path)}`, one]));
  for (const source of byFolder.values()) {
    try {
      const context = await openContext(session, source);
      if (!contexts.has(context.runEnvironment.toolchain))
        contexts.set(context.runEnvironment.toolchain, context);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      session.emitOnce({ type: 'notice', message: error.message });
    }
  }
  return [...contexts.values()];
}
