// Tries whether a back end works here.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sandbox } from '../contracts/sandbox.js';
import { errorMessage } from '../project/error.js';
import type { BackEnd } from './back-end.js';
import { openBox, type ViewKind } from './box.js';
import { findTool } from './paths.js';
import type { Settings } from './settings.js';
import { createTemporary, removeTemporary } from './temporary.js';

export type Probe = { name: Sandbox['name'] } & (
  | { works: true; view: ViewKind }
  | { works: false; reason: string }
);

/** Opens a real box on a tiny project, so that it fails here if it would fail later. */
export async function probe(backEnd: BackEnd, settings: Settings): Promise<Probe> {
  const { name } = backEnd;
  const missing = backEnd.tools.find((tool) => !findTool(tool));
  if (missing) return { name, works: false, reason: `${missing} is not installed` };

  const folder = createTemporary();
  try {
    const root = join(folder, 'project');
    mkdirSync(root);
    writeFileSync(join(root, 'seen'), '');
    let reason = '';
    for (const view of backEnd.mounts ? (['overlay', 'copy'] as const) : (['copy'] as const)) {
      const failure = await runScript(backEnd, settings, root, view, ': < seen && : > written');
      if (existsSync(join(root, 'written')))
        return { name, works: false, reason: 'a write reached the project' };
      if (failure === undefined) return { name, works: true, view };
      reason = failure;
    }
    return { name, works: false, reason };
  } finally {
    await removeTemporary(folder);
  }
}

/** Returns why it failed, if it did. */
export async function runScript(
  backEnd: BackEnd,
  settings: Settings,
  root: string,
  view: ViewKind,
  script: string,
): Promise<string | undefined> {
  try {
    const box = await openBox(backEnd, settings, { root, readable: [] }, view);
    const command = { file: '/bin/sh', args: ['-c', script], cwd: box.root, env: {} };
    const exit = await box.start(command, { timeMs: 30_000 }).exit;
    await box.close();
    if (exit.status === 'exited' && exit.code === 0) return undefined;
    return (
      exit.output.trim().split('\n')[0] || (exit.status === 'exited' ? `exit code ${exit.code}` : exit.status)
    );
  } catch (error) {
    return errorMessage(error);
  }
}
