// Chooses the back end that works on this machine, and for each project an overlay or else a copy.
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Variables } from '../contracts/project.js';
import type { BoxRequest, Sandbox } from '../contracts/sandbox.js';
import { errorMessage, GhostError } from '../project/error.js';
import type { BackEnd } from './back-end.js';
import { openBox, type ViewKind } from './box.js';
import { bubblewrap } from './bubblewrap.js';
import { listInnerMounts } from './linux/mount-table.js';
import { none } from './none.js';
import { findTool, tryRealPath } from './paths.js';
import { type Probe, probe, runScript } from './probe.js';
import { explainNoSandbox } from './remedy.js';
import { sandboxExec } from './sandbox-exec.js';
import type { Settings } from './settings.js';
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

/** `known` is a project on which an overlay has just worked. */
export function createSandbox(backEnd: BackEnd, settings: Settings, known?: string): Sandbox {
  const overlaid = new Set(known ? [known] : []);

  async function open(request: BoxRequest) {
    const root = realpathSync(request.root);
    return openBox(backEnd, settings, { ...request, root }, await chooseView(root));
  }

  async function chooseView(root: string): Promise<ViewKind> {
    if (overlaid.has(root)) return suitsOverlay(root) ? 'overlay' : 'copy';
    if (!(await overlayWorks(backEnd, settings, root))) return 'copy';
    overlaid.add(root);
    return 'overlay';
  }

  return {
    name: backEnd.name,
    open: (request) =>
      open(request).catch((error) => {
        if (error instanceof GhostError) throw error;
        throw new GhostError(
          'sandbox-failed',
          `Could not prepare the sandbox for ${request.root}: ${errorMessage(error)}\n` +
            'Check that the project can be read and that the temporary folder has free space.',
          { cause: error },
        );
      }),
  };
}

/** Whether an overlay mounts depends on the project's file system too, and only trying tells. */
async function overlayWorks(backEnd: BackEnd, settings: Settings, root: string): Promise<boolean> {
  if (!backEnd.mounts || !suitsOverlay(root)) return false;
  const name = `.ghost-probe-${process.pid}`;
  const failure = await runScript(backEnd, settings, root, 'overlay', `: > ${name}`);
  if (!existsSync(join(root, name))) return failure === undefined;
  rmSync(join(root, name));
  return false;
}

/** An overlay leaves out mounts within the project, and cannot write to files of an unmapped owner. */
function suitsOverlay(root: string): boolean {
  const { uid, gid } = statSync(root);
  return uid === process.getuid?.() && gid === process.getgid?.() && listInnerMounts(root).length === 0;
}
