// All that the simulated person does. Each action changes the model and the real project alike.
import { readFindings } from '../../../../src/state/findings.js';
import { behavesAlike, canRun, type EditedFunction, personsTests, shared, toFormulas } from './code.js';
import type { WatchingGhost } from './ghost.js';
import type { Model } from './model.js';
import type { EditedProject } from './project.js';

export interface World {
  model: Model;
  project: EditedProject;
  ghost: WatchingGhost;
}

export interface Action {
  /** How often it is chosen, among those that are possible. */
  weight: number;
  /** It is done to one function, which a step names. */
  takesName?: true;
  isPossible(model: Model, name: string): boolean;
  run(world: World, name: string): void | Promise<void>;
}

/** The functions that can be added. */
const drafts: EditedFunction[] = [
  { name: 'tax', module: 'rates', limit: 60, flat: 8, offset: 3, style: 0, state: 'whole' },
  { name: 'refund', module: 'rates', limit: 70, flat: 2, offset: 6, style: 1, state: 'whole', calls: shared },
  { name: 'points', module: 'orders', limit: 10, flat: 4, offset: 7, style: 2, state: 'whole' },
];

export const functionNames = (model: Model): string[] => [
  ...new Set([...model.tree.functions, ...drafts].map(({ name }) => name)),
];

export const actions: Record<string, Action> = {
  // Ghost's tests notice a slip in either branch. A lower limit may be noticed by none.
  slip: editFunction(4, isWhole, ({ offset }) => ({ offset: offset + 1 })),
  'slip-flat': editFunction(3, isWhole, ({ flat }) => ({ flat: flat + 1 })),
  edit: editFunction(3, isWhole, ({ limit }) => ({ limit: limit > 10 ? limit - 3 : limit + 20 })),
  rewrite: editFunction(3, isWhole, ({ style }) => ({ style: style + 1 })),
  cut: editFunction(2, isWhole, () => ({ state: 'cut' })),
  comment: editFunction(2, isWhole, () => ({ state: 'commented' })),
  'half-type': editFunction(5, isWhole, () => ({ state: 'half-typed' })),
  restore: editFunction(20, isAway, () => ({ state: 'whole' })),
  'restore-slipped': editFunction(8, isAway, ({ offset }) => ({ state: 'whole', offset: offset + 1 })),
  add: {
    weight: 2,
    takesName: true,
    isPossible: (model, name) => !model.find(name) && drafts.some((draft) => draft.name === name),
    run({ model, project }, name) {
      model.edit([...model.tree.functions, ...drafts.filter((draft) => draft.name === name)]);
      project.save(model.tree.functions);
    },
  },
  undo: {
    weight: 10,
    isPossible: (model) => model.history.length > 0,
    run({ model, project }) {
      model.undo();
      project.save(model.tree.functions);
    },
  },
  commit: {
    weight: 6,
    isPossible: (model) =>
      model.isDirty &&
      model.tree.functions.every(isFitToCommit) &&
      (model.isWatching || !model.hasUnseenSlip),
    async run({ model, project, ghost }) {
      const { hasUnseenSlip } = model;
      project.commit();
      model.commit(project.readCommittedTests());
      // The commit may come before Ghost reads the save, but the next step must not hide it.
      if (hasUnseenSlip) await ghost.waitUntilIdle();
    },
  },
  reset: {
    weight: 2,
    isPossible: (model) => model.isDirty,
    run({ model, project }) {
      project.discard();
      model.replaceWork(model.head);
    },
  },
  stash: {
    weight: 4,
    isPossible: (model) => JSON.stringify(model.tree.functions) !== JSON.stringify(model.head.functions),
    run({ model, project }) {
      project.git('stash', 'clear');
      project.git('stash', '--include-untracked');
      const isStashed = project.git('stash', 'list') !== '';
      model.stashed = isStashed ? { tree: model.tree, base: model.head } : undefined;
      model.replaceWork(model.head);
    },
  },
  pop: {
    weight: 20,
    isPossible: (model) => !model.isDirty && model.stashed?.base === model.head,
    run({ model, project }) {
      project.discard();
      project.git('stash', 'pop');
      model.replaceWork(model.stashed?.tree ?? model.tree);
      model.stashed = undefined;
    },
  },
  switch: {
    weight: 10,
    isPossible: (model) => !model.isDirty,
    run({ model, project }) {
      model.switchTo(model.branch === 'main' ? 'feature' : 'main');
      project.discard();
      project.git('switch', '--discard-changes', model.branch);
    },
  },
  accept: {
    weight: 6,
    isPossible: mayAccept,
    run: (world) => accept(world, (id) => world.ghost.ask({ kind: 'accept', id })),
  },
  'accept-command': {
    weight: 1,
    isPossible: mayAccept,
    run: (world) => accept(world, (id) => world.project.runGhost('accept', id)),
  },
  stop: stopDaemon(0.7, 'SIGTERM'),
  kill: stopDaemon(0.3, 'SIGKILL'),
  start: {
    weight: 25,
    isPossible: (model) => !model.isWatching,
    async run({ model, ghost }) {
      await ghost.start();
      model.isWatching = true;
    },
  },
};

function editFunction(
  weight: number,
  applies: (edited: EditedFunction) => boolean,
  change: (edited: EditedFunction) => Partial<EditedFunction>,
): Action {
  return {
    weight,
    takesName: true,
    isPossible: (model, name) => model.tree.functions.some((one) => one.name === name && applies(one)),
    run({ model, project }, name) {
      model.change(name, change(model.find(name) as EditedFunction));
      project.save(model.tree.functions);
    },
  };
}

function isWhole({ state }: EditedFunction): boolean {
  return state === 'whole';
}

function isAway(edited: EditedFunction): boolean {
  return !isWhole(edited);
}

/** A commit may delete a function, if neither a caller nor the person's tests need it. */
function isFitToCommit(edited: EditedFunction): boolean {
  const isNeeded = edited.calls !== undefined || personsTests.some(({ name }) => name === edited.name);
  return isWhole(edited) || (edited.state === 'cut' && !isNeeded);
}

function stopDaemon(weight: number, signal: NodeJS.Signals): Action {
  return {
    weight,
    isPossible: (model) => model.isWatching,
    async run({ model, ghost }) {
      await ghost.stop(signal);
      model.isWatching = false;
    },
  };
}

function mayAccept({ isWatching, tree: { functions, agreed, doubted } }: Model): boolean {
  if (!isWatching || !functions.every((one) => canRun(functions, one))) return false;
  const now = toFormulas(functions);
  return (
    doubted.length > 0 || Object.keys(agreed).some((name) => name in now && !behavesAlike(now, agreed, name))
  );
}

/** The person accepts every change, once no bug is open. A finding speaks for its function, and for those whose tests it lists. */
async function accept(
  { model, project, ghost }: World,
  acceptOne: (id: string) => Promise<void>,
): Promise<void> {
  await ghost.waitUntilIdle();
  const findings = await readFindings(project.root);
  if (findings.some(({ verdict }) => verdict !== 'changed')) return;
  for (const { id } of findings) {
    const finding = (await readFindings(project.root)).find((open) => open.id === id);
    if (!finding) continue;
    await acceptOne(id);
    model.accept(
      finding.symbol,
      finding.failingTests.flatMap(({ tested }) => tested ?? []),
    );
    await ghost.waitUntilIdle();
  }
}
