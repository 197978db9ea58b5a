import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedPackage, versionOf } from '../../languages/javascript/manifest.js';
import { shipped } from '../../project/shipped.js';
import type { NodeRunner } from '../node/contract.js';
import { nodeFlags } from '../node/flags.js';
import { onNode } from '../node/on-node.js';
import type { NodePackage } from '../node/package.js';
import { ghostDependency } from '../node/setup.js';
import { readCollection } from './collection.js';

/** It starts a process for each file anyway, so none is kept warm. */
export const nodeTest: NodeRunner = {
  name: 'node:test',
  importedAs: 'node:test',
  configNames: [],
  configFlags: [],
  loading: 'native',
  invokedBy(program, args) {
    if (!['node', 'tsx'].includes(program) || !args.includes('--test')) return undefined;
    return { args, through: program === 'tsx' ? program : undefined };
  },
  detect: () => false,
  readCollection,
  open: (found) =>
    onNode(found, { singleTests: true, arguments: (_box, paths) => argumentsFor(found, paths) }),
};

function argumentsFor(found: NodePackage, paths: string[]): string[] {
  const { project, setup, typescript } = found;
  const ownTsx = installedPackage(join(project.root, setup.home), 'tsx');
  const namesTsx = (values: string[]) => values.some((value) => /^tsx(?:\/|$)/.test(value));
  const given = nodeFlags(setup.args).filter(({ name }) => !['tsconfig', 'nocache'].includes(name));
  const flags = given.filter(({ values }) => ownTsx || !namesTsx(values));
  const compiles = typescript !== undefined || paths.some((path) => /\.(?:[cm]?ts|[jt]sx)$/.test(path));
  const needsTsx = setup.invocation?.through || flags.length < given.length || (compiles && !setup.hasLoader);
  const tsx = ownTsx && Number.parseInt(versionOf(ownTsx), 10) >= 4 ? ownTsx : ghostDependency('tsx');
  const loader = needsTsx ? ['--import', pathToFileURL(createRequire(`${tsx}/`).resolve('tsx')).href] : [];
  return [
    shipped('runners/node-test/sandboxed/main.mjs'),
    JSON.stringify([...loader, ...flags.flatMap(({ words }) => words)]),
    ...paths,
  ];
}
