import type { IndexUpdate } from '../analyse/code-index.js';
import { diffFiles } from '../graph/diff.js';
import { editedBodies } from '../graph/edited-bodies.js';
import { languageOf, languages } from '../languages/registry.js';
import { isSetting } from '../languages/settings.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { isReadme, isSettingsFile, isToolConfiguration } from '../project/file-kinds.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { groupBy } from '../project/group-by.js';
import { loadProject } from '../project/load.js';
import { isBuildFile } from '../runners/command/detect.js';
import { resetToolchains } from '../runners/registry.js';
import { findDataFiles } from '../select/data-files.js';
import { readFindings } from '../state/findings.js';
import { dropSnapshot, readSnapshot, saveSnapshot } from '../state/snapshots.js';
import { followSymbols } from './follow-symbols.js';
import type { Work } from './scheduler.js';
import { modelFor, type Session } from './session.js';

const settings = /^(ghost\.toml|\.env)$/i;
/** Such as `.babelrc` and `babel.config.json`. */
const toolSettings = /(^|\/)(\.\w+rc(\.\w+)?|[^/]+\.config\.\w+)$/;

/** Brings the index up to date with changed paths, and gives the work that follows; nothing if none concerns Ghost. */
export async function readChanges(
  session: Session,
  batch: { paths: string[]; bulk: boolean },
): Promise<Work[] | undefined> {
  const { index, coverage, warmRunners } = session;
  for (const language of languages)
    if (batch.paths.some((path) => language.settings.test(path))) await resetToolchains(language.id);
  if (
    batch.paths.some((path) => isSettingsFile(path) || isToolConfiguration(path) || toolSettings.test(path))
  ) {
    warmRunners?.retire();
    session.services.refresh();
  }
  // Any test may read a file that is no source.
  if (batch.bulk || batch.paths.some((path) => !index.scope.indexes(path) || isToolConfiguration(path)))
    coverage.clear();
  if (batch.paths.some(isBuildFile)) await resetToolchains();
  const reloaded = batch.paths.some((path) => settings.test(path)) && (await reloadSettings(session));
  if (batch.bulk) return afterBulkChange(session, await index.rescan(), findDataFiles(session, batch.paths));

  const updates: IndexUpdate[] = [];
  for (const path of batch.paths.filter((one) => languageOf(one) || index.scope.indexes(one)))
    updates.push(await index.update(path));
  if (reloaded || batch.paths.some(isSetting) || batch.paths.some(isBuildFile)) {
    // A file that only came into scope was not saved; one that was edited meanwhile will not be reported again.
    updates.push(...(await index.rescan()).filter((update) => update.status === 'updated' && update.before));
  }
  // Ghost's own write to a test file comes back as one of these.
  const news = updates.filter(
    ({ path, status }) => status !== 'unchanged' || index.graph.file(path)?.test === false,
  );
  // Where new tests go, and their form, follow the person's.
  for (const { path } of news.filter(isNewOrGoneTest)) await resetToolchains(languageOf(path)?.id);
  if (news.length > 0) await followSymbols(session.project.root, index.graph);
  const work: Work[] = [];
  for (const update of news) work.push(...(await workFor(session, update)));
  if (batch.paths.some(isReadme)) work.push(...(await afterReadmeChange(session, work)));
  return news.length + work.length > 0 ? work : undefined;
}

function isNewOrGoneTest(update: IndexUpdate): boolean {
  if (mayBeGhosts(update.path)) return false;
  if (update.status === 'removed') return update.before.model.test;
  return update.status === 'updated' && !update.before && update.after.test;
}

/** An example that a finding rests on may have been corrected. */
async function afterReadmeChange({ project, index }: Session, planned: Work[]): Promise<Work[]> {
  const witnesses = (await readFindings(project.root)).flatMap((finding) => finding.witnesses);
  const stated = witnesses.filter(
    ({ basis, file }) => basis === 'stated' && !planned.some((work) => work.file === file),
  );
  return [...groupBy(stated, ({ file, held }) => held?.file ?? file)].map(([file, group]) => ({
    file,
    dependents: index.graph.dependents(file),
    symbols: group.flatMap(({ tested }) => tested ?? []),
  }));
}

async function workFor(session: Session, update: IndexUpdate): Promise<Work[]> {
  const { index, coverage, emit } = session;
  const { path: file } = update;
  const skip = (reason: string, quiet = true): Work[] => {
    emit({ type: 'skipped', file, reason, quiet });
    return [];
  };
  // Tests load a generated or oversized file as it is, and a half-typed one as it last was.
  if (update.status === 'skipped' && !index.bytes(file)) coverage.clear();
  if (update.status === 'skipped') return skip(update.reason, update.quiet);
  if (update.status === 'unchanged') return skip('neither its code nor its docs changed');
  const { before } = update;
  if (update.status === 'removed' || !before) coverage.clear();
  if (before && !before.model.test) await keepFirstVersion(session, file, before.bytes);
  if (update.status === 'removed' && update.ignored) return skip('it is ignored now');
  if (update.status === 'removed')
    return [
      {
        file,
        dependents: update.dependents,
        symbols: before?.model.test || !languageOf(file) ? undefined : [],
      },
    ];

  const diff = diffFiles(before?.model, update.after);
  const { added, codeChanged, docsChanged, affected, any } = diff;
  if (!any) return skip('neither its code nor its docs changed');
  const symbols = [...added, ...codeChanged, ...docsChanged, ...affected].map(({ name }) => name);
  const dependents = index.graph.dependents(file);
  const now = { model: update.after, text: index.text(file) ?? '' };
  coverage.noteEdit(
    file,
    dependents,
    before && editedBodies({ model: before.model, text: decode(before.bytes)?.text ?? '' }, now, diff),
  );
  const generates = !update.after.test && languageOf(file) && index.scope.generates(file);
  return [
    {
      file,
      dependents,
      symbols: generates ? symbols : undefined,
      previous: before?.bytes,
    },
  ];
}

/** What was there before the first save is the best guess at a good version. The save is checked even without it. */
async function keepFirstVersion({ project, emitOnce }: Session, file: string, bytes: Buffer): Promise<void> {
  try {
    if (!(await readSnapshot(project.root, file))) await saveSnapshot(project.root, file, bytes);
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    emitOnce({ type: 'error', code: error.code, message: error.message });
  }
}

/** Nothing is generated after a branch switch, and only the files with open findings are checked again. */
async function afterBulkChange(
  { project, index, emit }: Session,
  updates: IndexUpdate[],
  data: string[],
): Promise<Work[] | undefined> {
  const failing = (await readFindings(project.root)).flatMap((finding) => finding.witnesses);
  const testFiles = failing.filter(({ held }) => !held).map(({ testFile }) => testFile);
  const onData = data.length > 0 ? [...new Set(testFiles)] : [];
  if (updates.length === 0)
    return onData.length > 0 ? onData.map((file) => ({ file, dependents: [] })) : undefined;
  emit({
    type: 'debug',
    message: `${updates.length} files changed at once: indexed again, without writing tests.`,
  });
  for (const { path } of updates) await dropSnapshot(project.root, path);
  index.graph.settle();
  await followSymbols(project.root, index.graph);
  const changed = new Set(updates.map(({ path }) => path));
  const files = failing
    .filter(({ file, testFile }) => changed.has(file) || changed.has(testFile))
    .map(({ file, held }) => held?.file ?? file);
  return [...new Set([...files, ...onData])].map((file) => ({
    file,
    dependents: index.graph.dependents(file),
  }));
}

async function reloadSettings(session: Session): Promise<boolean> {
  const { project, emit } = session;
  try {
    const { config, variables, warnings } = await loadProject(project.root, project.variables.user);
    Object.assign(project, { config, variables });
    session.model = await modelFor(project, emit);
    await resetToolchains();
    for (const message of warnings) session.emitOnce({ type: 'notice', message });
    return true;
  } catch (error) {
    if (!(error instanceof GhostError)) throw error;
    emit({
      type: 'error',
      code: error.code,
      message: `${error.message}\nGhost carries on with the settings that it had.`,
    });
    return false;
  }
}
