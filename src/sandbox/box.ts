// Opens a box: prepares its view of the project, starts its processes, and cleans up.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { absent, type Box, type BoxRequest, type Command, type Running } from '../contracts/sandbox.js';
import { readFolder } from '../project/folders.js';
import type { BackEnd, BoxPlan } from './back-end.js';
import { mountedCache, socketFolder, stageOptions } from './linux/namespace.js';
import { isWithin } from './paths.js';
import { commandLine, scrubbedEnvironment, withoutFiles } from './process/command.js';
import { type Launch, startProcess } from './process/start.js';
import { endStrays } from './process/tree.js';
import type { Settings } from './settings.js';
import { createTemporary, removeTemporary, removeTree } from './temporary.js';
import { planChanges, type ViewChanges } from './view/changes.js';
import { takeCopy } from './view/copy.js';
import { writeOuterEnvFiles } from './view/env-files.js';
import { writeOverlay } from './view/overlay.js';
import { decideShown } from './view/readable.js';

export type ViewKind = 'overlay' | 'copy';

export async function openBox(
  backEnd: BackEnd,
  settings: Settings,
  request: BoxRequest,
  view: ViewKind,
): Promise<Box> {
  const { root, cache, variables, loopback, forServers } = request;
  const shown = decideShown(root, request.readable, settings);
  const changes = await changesWithMade(request, settings, shown.paths);
  const folder = createTemporary(root);
  const plan: BoxPlan = {
    root,
    folder,
    scratch: join(folder, 'scratch'),
    cache,
    copy: undefined,
    shown,
    settings,
    variables,
    loopback,
    forServers,
  };
  try {
    mkdirSync(plan.scratch);
    shown.files = writeOuterEnvFiles(root, changes.env, folder);
    if (view === 'overlay') writeOverlay(folder, root, changes);
    else plan.copy = await takeCopy(root, changes, shown, backEnd.mounts);
  } catch (error) {
    await removeTemporary(folder);
    throw error;
  }
  return createBox(plan, backEnd, changes);
}

async function changesWithMade(
  request: BoxRequest,
  settings: Settings,
  shown: string[],
): Promise<ViewChanges> {
  const { made } = request;
  if (!made) return planChanges(request, settings, shown);
  const layer = new Map([...made.files, ...(request.layer ?? [])]);
  const changes = await planChanges({ ...request, layer }, settings, shown);
  return { ...changes, emptied: [...changes.emptied, ...made.emptyFolders], executables: made.executables };
}

function createBox(plan: BoxPlan, backEnd: BackEnd, changes: ViewChanges): Box {
  const { copy } = plan;
  const root = copy && !backEnd.mounts ? copy.path : plan.root;
  const removed = [...changes.files]
    .filter(([, content]) => content === absent)
    .map(([path]) => join(root, path));
  const running = new Set<Running>();
  const disconnects = new Map<string, () => Promise<void>>();
  let started = 0;
  let active = 0;
  let closing: Promise<void> | undefined;
  // Ghost works in folders that the processes can write only while none of them lives.
  let tidy: Promise<void> = Promise.resolve();

  async function prepare(command: Command, background: boolean, folder: string): Promise<Launch> {
    if (active++ === 0 && started > 1 && copy) tidy = tidy.catch(() => {}).then(() => copy.restore());
    await tidy;
    mkdirSync(folder);
    if (plan.loopback) {
      mkdirSync(socketFolder(folder));
      disconnects.set(folder, await plan.loopback.connect(socketFolder(folder)));
    }
    const confinement = await backEnd.confine(plan, folder);
    return {
      argv: [...confinement.prefix, ...withoutFiles(removed, commandLine(command, plan, background))],
      env: scrubbedEnvironment(plan, confinement),
      written: { folders: [plan.folder, ...(copy ? [copy.path] : [])], bytesBefore: copy?.bytes ?? 0 },
      hint: backEnd.name === 'none' ? '' : plan.shown.hint,
    };
  }

  async function cleanUp(folder: string): Promise<void> {
    await disconnects.get(folder)?.();
    disconnects.delete(folder);
    if (--active === 0) {
      tidy = tidy.catch(() => {}).then(clearLeftovers);
      await tidy;
    }
    await removeTemporary(folder);
  }

  async function clearLeftovers(): Promise<void> {
    if (copy && !backEnd.mounts) await endStrays(dirname(copy.path));
    await removeTraps(plan.scratch).catch(() => {});
  }

  return {
    root,
    scratch: plan.scratch,
    cache: plan.cache && backEnd.mounts ? mountedCache : plan.cache,
    env: changes.env,
    showsEdits: !copy,
    countsWrites: !copy && stageOptions(plan.settings) !== '',
    replaces: (path) => changes.files.has(path) || changes.emptied.some((folder) => isWithin(path, folder)),
    start(command, limits) {
      // By now the copy may be another box's, so this must touch nothing.
      if (closing) return startProcess(Promise.reject(new Error('the box is closed')), limits, plan.settings);
      const folder = join(plan.folder, String(++started));
      const launch = prepare(command, limits.background ?? false, folder);
      const child = startProcess(launch, limits, plan.settings, () => cleanUp(folder));
      running.add(child);
      child.exit.then(() => running.delete(child));
      return child;
    },
    close() {
      closing ??= (async () => {
        for (const child of running) child.stop();
        await Promise.all([...running].map((child) => child.exit));
        await Promise.all([copy?.release(), removeTemporary(plan.folder)]);
      })();
      return closing;
    },
  };
}

/** Ghost reads reports from outside the sandbox, where a link leads to hidden files and a pipe blocks. */
async function removeTraps(folder: string): Promise<void> {
  for (const entry of readFolder(folder)) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await removeTraps(path);
    else if (!entry.isFile()) await removeTree(path);
  }
}
