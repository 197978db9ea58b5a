// Chooses the back end that works on this machine.
import type { Variables } from '../contracts/project.js';
import type { Sandbox } from '../contracts/sandbox.js';
import { GhostError } from '../project/error.js';
import type { BackEnd } from './back-end.js';
import { bubblewrap } from './bubblewrap.js';
import { createSandbox, overlayWorks } from './create.js';
import { none } from './none.js';
import { findTool, tryRealPath } from './paths.js';
import { type Probe, probe } from './probe.js';
import { explainNoSandbox } from './remedy.js';
import { sandboxExec } from './sandbox-exec.js';
import { readSettings } from './settings.js';
import { removeLeftovers } from './temporary.js';
import { unshare } from './unshare.js';

export type { Probe };

/**
 * `variables` must be the user's own environment, never a project's `.env`: they can widen the sandbox. `root` is a
 * project whose code is about to run. It needs a trial anyway, and one that works is all the proof that it takes.
 */
export async function chooseSandbox(
  options: { optOut?: boolean; variables?: Variables; root?: string } = {},
): Promise<Sandbox> {
  const { optOut = false, variables = process.env } = options;
  if (process.platform === 'win32') throw explainNoSandbox([]);
  const settings = readSettings(variables);
  const named = optOut ? none : namedBackEnd(variables);
  await removeLeftovers();
  if (named === none) return createSandbox(none, settings);

  const failures: Probe[] = [];
  const root = options.root && tryRealPath(options.root);
  for (const backEnd of named ? [named] : platformBackEnds()) {
    if (
      root &&
      backEnd.tools.every((tool) => findTool(tool)) &&
      (await overlayWorks(backEnd, settings, root))
    )
      return createSandbox(backEnd, settings, root);
    const result = await probe(backEnd, settings);
    if (result.works) return createSandbox(backEnd, settings);
    failures.push(result);
  }
  throw explainNoSandbox(failures, named !== undefined);
}

/** Tries each back end of this platform, in order of preference. */
export function probeSandboxes(variables: Variables = process.env): Promise<Probe[]> {
  return Promise.all(platformBackEnds().map(async (backEnd) => probe(backEnd, readSettings(variables))));
}

function platformBackEnds(): BackEnd[] {
  if (process.platform === 'linux') return [bubblewrap, unshare];
  return process.platform === 'darwin' ? [sandboxExec] : [];
}

function namedBackEnd(variables: Variables): BackEnd | undefined {
  const name = variables.GHOST_SANDBOX?.trim().toLowerCase();
  if (!name) return undefined;
  const all = [bubblewrap, unshare, sandboxExec, none];
  const named = all.find((backEnd) => backEnd.name === name);
  if (named) return named;
  throw new GhostError(
    'config',
    `GHOST_SANDBOX is ${JSON.stringify(variables.GHOST_SANDBOX)}, which is not a sandbox.\n` +
      `Unset it, or set it to one of: ${all.map((backEnd) => backEnd.name).join(', ')}.`,
  );
}
