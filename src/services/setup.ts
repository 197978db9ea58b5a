// Runs `[tests] setup` in the sandbox. It reaches the private services, and never a port of the host.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Box, Exit, Layer, Made } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import { readFolder } from '../project/folders.js';
import { tryLstat } from '../sandbox/paths.js';
import type { Instance, ServiceRecipe } from './instance.js';
import { lastLines, ServiceProgram } from './program.js';
import type { Reads } from './protocol.js';
import { buildCommand, listReadable } from './tools.js';

type SetupResult = { reads: Reads } & ({ made: Made } | { error: GhostError });

export async function runSetup(
  recipe: ServiceRecipe,
  instance: Instance | undefined,
  { layer, signal }: { layer: Layer; signal?: AbortSignal },
): Promise<SetupResult> {
  const { root, sandbox, plan, tools, setup: command = '' } = recipe;
  const box = await sandbox.open({
    root,
    layer,
    readable: [...plan.readable, ...listReadable(tools)],
    cache: tools.cache,
    variables: plan.variables,
    loopback: instance && {
      ports: plan.servers.map(({ port }) => port),
      names: plan.hostNames,
      async connect(folder) {
        const unplug = instance.connectPorts(folder);
        return async () => unplug();
      },
    },
  });
  try {
    const running = box.start(buildCommand('run-setup.mjs', box, root, tools), {
      timeMs: limitMs(recipe),
      signal,
    });
    const madeFolder = join(box.scratch, 'made');
    const program = new ServiceProgram(running, { command, madeFolder, seesReads: box.root === root });
    const [reply, exit] = await Promise.all([program.next(), running.exit]);
    signal?.throwIfAborted();
    const reads = reply?.type === 'reads' ? reply : { files: [], folders: [] };
    if (exit.status !== 'exited' || exit.code !== 0)
      return { reads, error: explainFailure(recipe, exit, box) };
    return { reads, made: readMade(madeFolder, root) };
  } finally {
    await box.close();
  }
}

function limitMs({ timeoutMs }: ServiceRecipe): number {
  return 20 * timeoutMs;
}

/** By now the box has removed whatever is neither a plain file nor a folder. */
function readMade(madeFolder: string, root: string): Made {
  const made = {
    files: new Map<string, Buffer>(),
    executables: [] as string[],
    emptyFolders: [] as string[],
  };
  const ahead = tryLstat(madeFolder)?.isDirectory() ? [''] : [];
  for (const folder of ahead) {
    const entries = readFolder(join(madeFolder, folder));
    if (entries.length === 0 && !tryLstat(join(root, folder))) made.emptyFolders.push(folder);
    for (const entry of entries) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) ahead.push(path);
      if (!entry.isFile()) continue;
      made.files.set(path, readFileSync(join(madeFolder, path)));
      if ((tryLstat(join(madeFolder, path))?.mode ?? 0) & 0o100) made.executables.push(path);
    }
  }
  return made;
}

function explainFailure(recipe: ServiceRecipe, exit: Exit, box: Box): GhostError {
  const lines = [
    `The setup command \`${recipe.setup}\` ${describeExit(recipe, exit)}, so no test could run.`,
    lastLines(exit, box),
    ...listRemedies(recipe, exit),
  ];
  return new GhostError('setup-failed', lines.filter(Boolean).join('\n'));
}

function describeExit(recipe: ServiceRecipe, exit: Exit): string {
  if (exit.status === 'exited') return `failed with status ${exit.code}`;
  if (exit.status === 'timed-out') return `did not end within ${limitMs(recipe) / 1000} s`;
  return 'was stopped';
}

function listRemedies({ plan, tools, setup = '' }: ServiceRecipe, exit: Exit): string[] {
  if (exit.status === 'timed-out')
    return ['Raise `timeout_seconds` under [tests] in ghost.toml. It gets 20 times that.'];
  const lines = ['Mend what it reports, or change `setup` under [tests] in ghost.toml.'];
  const [folder] = tools.toolchains.flatMap(({ packageDir }) => packageDir || []);
  if (folder && !setup.startsWith('cd '))
    lines.push(`It starts in the project's root. For another folder, begin it like \`cd ${folder} && \`.`);
  if (plan.servers.length === 0 && /refused/i.test(exit.output))
    lines.push(
      'It never reaches a port of this machine, even an allowed one. Give it a database with [[services]].',
    );
  return lines;
}
