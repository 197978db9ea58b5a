// Opens what it takes to run code and write tests: a run environment, a source context, and a target.
import { findPrivateHandlers } from '../analyse/routes.js';
import { type SourceContext, withLayer } from '../analyse/source-context.js';
import type { FileModel } from '../contracts/code-model.js';
import { type Language, needed, type ReadLanguage } from '../contracts/language.js';
import type { RunEnvironment, Toolchain } from '../contracts/runner.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import { chooseWayIn } from '../generate/package-entry.js';
import { outermostSymbols } from '../graph/outermost.js';
import { readVersions } from '../judge/baseline/versions.js';
import { findLanguage, findReadLanguage } from '../languages/registry.js';
import { isOnDisk } from '../project/folders.js';
import { findToolchain } from '../runners/registry.js';
import { startWorker } from '../runners/worker/worker.js';
import { findTestedSource } from '../suite/suite.js';
import type { Session } from './session.js';

export interface RunOptions {
  background?: boolean;
  giveWay?: RunEnvironment['giveWay'];
  signal?: AbortSignal;
  /** A half-typed file runs as it is saved, and not as it last parsed. */
  asSaved?: boolean;
}

/** The caller closes `worker`. With `version`, that is what runs in place of the source file. */
export async function openTarget(
  context: SourceContext,
  version?: { model: FileModel; text: string },
): Promise<InstrumentedSource> {
  const { index, language, runEnvironment, placement } = context;
  const text = index.text(context.source.path) ?? '';
  const source = version?.model ?? context.source;
  const instrumented = (await language.probes()).instrument(
    source.path,
    version?.text ?? text,
    outermostSymbols(source),
  );
  const worker = startWorker(
    withLayer(runEnvironment, new Map([[source.path, instrumented.text]])),
    placement,
  );
  return chooseWayIn({ ...context, text, instrumented, worker, served: new Map() });
}

/** `testFile` is given when the tests are not, or are not to be, in their usual place. */
export async function openContext(
  session: Session,
  source: FileModel,
  { testFile, ...runOptions }: RunOptions & { testFile?: string } = {},
): Promise<SourceContext> {
  const language = requireLanguage(source.path);
  const toolchain = await chooseToolchain(session, source.path, testFile);
  const runEnvironment = await openRunEnvironment(session, source.path, runOptions, toolchain);
  const place = needed(runEnvironment.toolchain.place);
  const usual = place(source);
  const placement = testFile && testFile !== usual.testFile ? place(source, { testFile }) : usual;
  return {
    index: session.index,
    source,
    language,
    syntax: await language.testSyntax(),
    placement,
    runEnvironment,
    handlers: await findPrivateHandlers(session.project.root, session.index, source),
  };
}

/** A file of Ghost's stays with the runner that it was written for, even if its package has another by now. */
async function chooseToolchain(
  { project, index }: Session,
  source: string,
  testFile?: string,
): Promise<Toolchain> {
  const usual = await findToolchain(project, source);
  if (!testFile || !findTestedSource(index, testFile)) return usual;
  const own = await findToolchain(project, testFile);
  return own.packageDir === usual.packageDir && own.framework !== usual.framework ? own : usual;
}

/** `given` is the toolchain of a test file that is no source. */
export async function openRunEnvironment(
  session: Session,
  file: string,
  { asSaved, ...runOptions }: RunOptions,
  given?: Toolchain,
): Promise<RunEnvironment> {
  const { project, sandbox, index } = session;
  const toolchain = given ?? (await findToolchain(project, file));
  if (toolchain.notice) session.emitOnce({ type: 'notice', message: toolchain.notice });
  const layer = index.transcoded();
  for (const path of layer.keys()) {
    const message = `${path} is in an encoding that its runtime cannot read, so Ghost runs a UTF-8 copy.\nSave it as UTF-8 to run it and its tests without Ghost.`;
    session.emitOnce({ type: 'notice', message });
  }
  // A file that is half typed, or saved again while its tests start, runs as the graph has it.
  const unsettled = index.graph.dependencies(file).filter((path) => index.problem(path));
  const pinned = [file, ...unsettled].flatMap((path): [string, Buffer][] => {
    const bytes = index.bytes(path);
    const isOutdated = asSaved && index.problem(path);
    return bytes && !isOutdated ? [[path, bytes]] : [];
  });
  return {
    project,
    sandbox,
    services: session.services,
    toolchain,
    layer: new Map<string, string | Buffer>([...pinned, ...layer]),
    warmRunners: runOptions.background ? undefined : session.warmRunners,
    findSlowestMs: (testFiles) => session.testMap.findSlowestMs(testFiles),
    ...runOptions,
  };
}

export function requireLanguage(file: string): Language {
  const language = findLanguage(file);
  if (!language) throw new Error(`${file} is in the graph, but in no language.`);
  return language;
}

export function requireReadLanguage(file: string): ReadLanguage {
  return findReadLanguage(file) ?? requireLanguage(file);
}

/** The context of one of Ghost's test files, even if its source file was deleted; nothing for any other file. */
export async function openSuiteContext(
  session: Session,
  testFile: string,
  runOptions: RunOptions,
): Promise<SourceContext | undefined> {
  const path = findTestedSource(session.index, testFile);
  if (!path) return undefined;
  const source = session.index.graph.file(path) ?? (await modelDeletedFile(session, path, testFile));
  return source && openContext(session, source, { testFile, ...runOptions });
}

async function modelDeletedFile(
  { project, index }: Session,
  path: string,
  testFile: string,
): Promise<FileModel | undefined> {
  // A source that is there but not indexed, because it is half typed or ignored, keeps its tests.
  if (isOnDisk(project.root, path)) return undefined;
  const parsed = (await requireLanguage(testFile).analysis()).parse(path, '');
  const modules = (await readVersions(project.root, index, [path])).get(path)?.model.modules;
  return parsed.status === 'parsed' ? { ...parsed.model, modules } : undefined;
}
