// Opens a box: prepares its view of the project, starts its processes, and cleans up.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { absent, type Box, type BoxRequest, type Command, type Running } from '../contracts/sandbox.js';
import type { BackEnd, BoxPlan } from './back-end.js';
import { socketFolder } from './linux/bridge.js';
import { mountedCache, stageOptions } from './linux/namespace.js';
import { isWithin, listEntries } from './paths.js';
import { commandLine, scrubbedEnvironment, withoutFiles } from './process/command.js';
import { type Launch, startProcess } from './process/start.js';
import { endStrays } from './process/tree.js';
import type { Settings } from './settings.js';
import { createTemporary, removeTemporary, removeTree } from './temporary.js';
import { planChanges, type ViewChanges } from './view/changes.js';
import { takeCopy } from './view/copy.js';
import { writeOuterEnvFiles } from './view/env-view.js';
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
  const context: BoxPlan = {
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
    mkdirSync(context.scratch);
    shown.files = writeOuterEnvFiles(root, changes.env, folder);
    if (view === 'overlay') writeOverlay(folder, root, changes);
    else context.copy = await takeCopy({ root, changes, shown, mounted: backEnd.mounts });
  } catch (error) {
    await removeTemporary(folder);
    throw error;
  }
  return createBox(context, backEnd, changes);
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

function createBox(context: BoxPlan, backEnd: BackEnd, changes: ViewChanges): Box {
  const { copy } = context;
  const root = copy && !backEnd.mounts ? copy.path : context.root;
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
    if (context.loopback) {
      mkdirSync(socketFolder(folder));
      disconnects.set(folder, await context.loopback.connect(socketFolder(folder)));
    }
    const confinement = await backEnd.confine(context, folder);
    return {
      argv: [...confinement.prefix, ...withoutFiles(removed, commandLine(command, context, background))],
      env: scrubbedEnvironment(context, confinement),
      written: { folders: [context.folder, ...(copy ? [copy.path] : [])], bytesBefore: copy?.bytes ?? 0 },
      hint: backEnd.name === 'none' ? '' : context.shown.hint,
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
    await removeTraps(context.scratch).catch(() => {});
  }

  return {
    root,
    scratch: context.scratch,
    cache: context.cache && backEnd.mounts ? mountedCache : context.cache,
    env: changes.env,
    showsEdits: !copy,
    countsWrites: !copy && stageOptions(context.settings) !== '',
    replaces: (path) => changes.files.has(path) || changes.emptied.some((folder) => isWithin(path, folder)),
    start(command, limits) {
      // By now the copy may be another box's, so this must touch nothing.
      if (closing)
        return startProcess(Promise.reject(new Error('the box is closed')), limits, context.settings);
      const folder = join(context.folder, String(++started));
      const launch = prepare(command, limits.background ?? false, folder);
      const child = startProcess(launch, limits, context.settings, () => cleanUp(folder));
      running.add(child);
      child.exit.then(() => running.delete(child));
      return child;
    },
    close() {
      closing ??= (async () => {
        for (const child of running) child.stop();
        await Promise.all([...running].map((child) => child.exit));
        await Promise.all([copy?.release(), removeTemporary(context.folder)]);
      })();
      return closing;
    },
  };
}

/** Ghost reads reports from outside the sandbox, where a link leads to hidden files and a pipe blocks. */
async function removeTraps(folder: string): Promise<void> {
  for (const entry of listEntries(folder)) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await removeTraps(path);
    else if (!entry.isFile()) await removeTree(path);
  }
}
