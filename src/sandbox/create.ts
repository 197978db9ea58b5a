// Makes a `Sandbox` of a back end, with an overlay where one works and a copy elsewhere.
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { BoxRequest, Sandbox } from '../contracts/sandbox.js';
import { errorMessage, GhostError } from '../project/error.js';
import type { BackEnd } from './back-end.js';
import { openBox, type ViewKind } from './box.js';
import { listInnerMounts } from './linux/mount-table.js';
import { runScript } from './probe.js';
import type { Settings } from './settings.js';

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
export async function overlayWorks(backEnd: BackEnd, settings: Settings, root: string): Promise<boolean> {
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
