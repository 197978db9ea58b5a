// vitest: how a package chooses it, and how to start it, cold or warm.
import { join, resolve } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { readText } from '../../languages/package-files.js';
import { shipped } from '../../project/shipped.js';
import type { NodePackage, NodeRunner } from '../node/contract.js';
import { installedPackage } from '../node/installed.js';
import { onNode } from '../node/on-node.js';
import { collector, readCollection } from './collection.js';

export const vitest: NodeRunner = {
  name: 'vitest',
  packageName: 'vitest',
  importedAs: 'vitest',
  claimsImporters: true,
  configNames: ['vitest.config', 'vitest.workspace', 'vite.config'],
  configFlags: ['config', 'c'],
  loading: 'bundled',
  matchCommand: (program, args) => (program === 'vitest' ? { args } : undefined),
  detect(root, _manifest, configFile) {
    if (!configFile) return false;
    const isVites = /(?:^|\/)vite\.config/.test(configFile);
    return !isVites || /\bvitest\b/.test(readText(root, configFile) ?? '');
  },
  readCollection,
  open: (found) =>
    onNode(found, {
      singleTests: true,
      collects: collector(found),
      records: true,
      defaults: { NODE_ENV: 'test' },
      arguments: (box, paths) => [
        shipped('runners/vitest/sandboxed/main.mjs'),
        writeSettings(found, box),
        ...paths,
      ],
      warmArguments: (box) => [shipped('runners/vitest/sandboxed/warm.mjs'), writeSettings(found, box)],
    }),
};

function writeSettings({ project, setup, typescript }: NodePackage, box: Box): string {
  const { home, lent, configFile, invocation, installed } = setup;
  const usesVite =
    configFile !== undefined && installedPackage(join(project.root, home), 'vite') !== undefined;
  const standIn = {
    usesVite,
    leavesJsx: typescript?.leavesJsx ?? true,
    aliases: (typescript?.aliases ?? []).map(([pattern, targets]) => [
      pattern,
      targets.map((to) => resolve(box.root, to)),
    ]),
  };
  const settings = {
    installed,
    args: invocation?.args ?? [],
    scratch: box.scratch,
    standIn: lent ? standIn : undefined,
  };
  return JSON.stringify(settings);
}
