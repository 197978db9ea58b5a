import { realpathSync, statSync } from 'node:fs';
import { GhostError, messageOf } from '../project/error.js';
import type { BackEnd } from './back-end.js';
import { openBox, type View } from './box.js';
import type { BoxRequest, Sandbox } from './contract.js';
import { mountsUnder } from './linux/mount-table.js';
import { runScript } from './probe.js';
import type { Settings } from './settings.js';

export function createSandbox(backEnd: BackEnd, settings: Settings): Sandbox {
  const overlaid = new Set<string>();

  async function open(request: BoxRequest) {
    const root = realpathSync(request.root);
    return openBox(backEnd, settings, { ...request, root }, await viewOf(root));
  }

  async function viewOf(root: string): Promise<View> {
    if (!backEnd.mounts || !suitsOverlay(root)) return 'copy';
    if (overlaid.has(root)) return 'overlay';
    // Whether an overlay mounts depends on the project's file system too, and only trying tells.
    const trial = await runScript(backEnd, settings, root, 'overlay', ': > .ghost-probe');
    if (trial !== undefined) return 'copy';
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
          `Could not prepare the sandbox for ${request.root}: ${messageOf(error)}\n` +
            'Check that the project can be read and that the temporary folder has free space.',
          { cause: error },
        );
      }),
  };
}

/** An overlay leaves out mounts within the project, and cannot write to files of an unmapped owner. */
function suitsOverlay(root: string): boolean {
  const { uid, gid } = statSync(root);
  return uid === process.getuid?.() && gid === process.getgid?.() && mountsUnder(root).length === 0;
}
