// Gives a session its services.
import { posix } from 'node:path';
import type { Toolchain } from '../contracts/toolchain.js';
import { languageOf } from '../languages/registry.js';
import { openBuildCache } from '../runners/process/build-cache.js';
import { findToolchain } from '../runners/registry.js';
import { Services } from '../services/services.js';
import type { Tools } from '../services/tools.js';
import type { Session } from './session.js';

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
  const sources = index.graph.files().filter(({ path }) => languageOf(path));
  const tests = sources.filter(({ test }) => test);
  const paths = (tests.length > 0 ? tests : sources).map(({ path }) => path).sort();
  const samples = new Map(paths.map((path) => [`${languageOf(path)?.id} ${posix.dirname(path)}`, path]));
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
