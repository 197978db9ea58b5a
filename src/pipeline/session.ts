// Opens what a command works with: the project, its index, the sandbox, the services and the model.
import { posix } from 'node:path';
import { CodeIndex } from '../analyse/code-index.js';
import type { Call } from '../contracts/cases.js';
import type { Emit, GhostEvent } from '../contracts/events.js';
import type { Model } from '../contracts/model.js';
import type { Project } from '../contracts/project.js';
import type { Toolchain } from '../contracts/runner.js';
import type { Sandbox } from '../contracts/sandbox.js';
import { followSymbols } from '../findings/follow-symbols.js';
import { findLanguage } from '../languages/registry.js';
import { GhostError } from '../project/error.js';
import { openBuildCache } from '../runners/process/build-cache.js';
import { findToolchain, hasTestCommand } from '../runners/registry.js';
import type { WarmProcessPool } from '../runners/warm/process-pool.js';
import { chooseSandbox } from '../sandbox/choose.js';
import { TestMap } from '../select/map/test-map.js';
import { Services } from '../services/services.js';
import type { Tools } from '../services/tools.js';
import { forgetSettledFiles } from '../state/forget.js';
import { repairState } from '../state/repair.js';
import { prepareStateFolder } from '../state/state-folder.js';
import { openTokenLedger } from '../state/token-ledger.js';

/** What the two lanes share for as long as a command runs. */
export interface Session {
  project: Project;
  index: CodeIndex;
  sandbox: Sandbox;
  /** A process that outlives the session closes them. */
  services: Services;
  model: Model | undefined;
  testMap: TestMap;
  /** By file and symbol, the calls that the live comparison last saw the person's tests make. */
  liveSeeds?: Map<string, Map<string, Call[]>>;
  /** Only a daemon has them. */
  warmRunners?: WarmProcessPool;
  emit: Emit;
  /** For what would be the same at every save. */
  emitOnce(event: GhostEvent & { message: string }): void;
}

export interface SessionOptions {
  project: Project;
  emit: Emit;
  /** False under `--no-sandbox`. */
  sandbox: boolean;
  /** For a command that can do without running anything: a missing sandbox fails only a run. */
  mayLackSandbox?: boolean;
  /** For a command that has a use for the languages whose tests Ghost does not run. */
  readsAll?: boolean;
}

export async function openSession(options: SessionOptions): Promise<Session> {
  const session = await startSession(options);
  await session.index.loadParsers();
  await followSymbols(session.project.root, session.index.graph);
  return session;
}

/** Leaves it to the caller to load the index's parsers. `beforeScan` is awaited before any source file is read. */
export async function startSession(
  { project, emit, sandbox: sandboxed, mayLackSandbox, readsAll }: SessionOptions,
  beforeScan?: (index: CodeIndex) => Promise<void>,
): Promise<Session> {
  await prepareStateFolder(project.root);
  for (const message of await repairState(project.root)) emit({ type: 'notice', message });
  await forgetSettledFiles(project.root);
  const alsoReads = (path: string) => readsAll || hasTestCommand(project, path);
  const index = new CodeIndex(project, { keeps: true, alsoReads });
  const scan = async () => {
    await beforeScan?.(index);
    await index.rescan({
      onProgress: (done, total) => emit({ type: 'progress', message: 'Indexing', done, total }),
    });
  };
  let isMissing = false;
  const [sandbox] = await Promise.all([
    chooseSandbox({
      optOut: !sandboxed,
      variables: project.variables.user,
      root: mayLackSandbox ? undefined : project.root,
    }).catch((error): Sandbox => {
      if (!mayLackSandbox || !(error instanceof GhostError)) throw error;
      isMissing = true;
      return { name: 'none', open: () => Promise.reject(error) };
    }),
    scan(),
  ]);
  if (sandbox.name === 'none' && !isMissing) {
    emit({
      type: 'notice',
      message: 'The sandbox is off: project code runs with your files and network in reach.',
    });
  }
  const said = new Set<string>();
  const emitOnce: Session['emitOnce'] = (event) => {
    if (!said.has(event.message)) emit(event);
    said.add(event.message);
  };
  for (const message of index.notices) emitOnce({ type: 'notice', message });
  if (project.config.patterns.length > 0) {
    await index.loadParsers();
    const { referenceNotices } = await import('../generate/model/references.js');
    for (const message of referenceNotices(project, index)) emitOnce({ type: 'notice', message });
  }
  const model = await openModel(project, emit);
  const services = openServices({ project, index, sandbox, emit, emitOnce });
  return {
    project,
    index,
    sandbox,
    services,
    model,
    testMap: new TestMap(project.root, index),
    liveSeeds: new Map(),
    emit,
    emitOnce,
  };
}

export async function openModel(project: Project, emit: Emit): Promise<Model | undefined> {
  if (project.config.ai.provider === 'builtin') return undefined;
  const { connectModel } = await import('../providers/connect.js');
  return connectModel(project, {
    ledger: openTokenLedger(project.root),
    onProblem: ({ code, message }) => emit({ type: 'error', code, message }),
  });
}

type Parts = Pick<Session, 'project' | 'index' | 'sandbox' | 'emit' | 'emitOnce'>;

export function openServices(parts: Parts): Services {
  const { project, sandbox, emit, emitOnce } = parts;
  return new Services({
    project,
    sandbox,
    findTools: () => findTools(parts),
    onNotice: (message) => emitOnce({ type: 'notice', message }),
    onProgress: (message) => emit({ type: 'progress', message }),
  });
}

/** One setup command serves the tests of every package, and so may need the tools of any. */
async function findTools({ project, index }: Parts): Promise<Tools> {
  const sources = index.graph.files().filter(({ path }) => findLanguage(path));
  const tests = sources.filter(({ test }) => test);
  const paths = (tests.length > 0 ? tests : sources).map(({ path }) => path).sort();
  const samples = new Map(paths.map((path) => [`${findLanguage(path)?.id} ${posix.dirname(path)}`, path]));
  const found = new Set<Toolchain>();
  for (const file of samples.values()) {
    // What is wrong with a toolchain is reported when its tests are to run.
    const toolchain = await findToolchain(project, file).catch(() => undefined);
    if (toolchain) found.add(toolchain);
  }
  const toolchains = [...found];
  const builds = toolchains.some((toolchain) => toolchain.builds);
  return { toolchains, cache: builds ? await openBuildCache(project) : undefined };
}
