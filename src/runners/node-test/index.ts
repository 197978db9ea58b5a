// `node --test`: how a package chooses it, which files it takes, and how to start it.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listFolderEntries } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { scripts } from '../node/collection.js';
import type { Collection, NodePackage, NodeRunner, RunnerSetup } from '../node/contract.js';
import { flagValues, nodeFlags, splitArguments } from '../node/flags.js';
import { findBaseFolders, globMatcher } from '../node/globs.js';
import { ghostDependency, installedPackage, readVersion } from '../node/installed.js';
import { onNode } from '../node/on-node.js';
import { applyShell } from '../node/shell-globs.js';

const workerTest = { declare: "process.getBuiltinModule('node:test').test" };

export const nodeTest: NodeRunner = {
  name: 'node:test',
  importedAs: 'node:test',
  claimsImporters: true,
  isStrict: true,
  configNames: [],
  configFlags: [],
  loading: 'native',
  matchCommand(program, args) {
    if (!['node', 'tsx'].includes(program) || !args.includes('--test')) return undefined;
    return { args, through: program === 'tsx' ? program : undefined };
  },
  detect: () => false,
  readCollection,
  open: (found) => ({
    ...onNode(found, {
      singleTests: true,
      records: true,
      arguments: (_box, paths) => [
        shipped('runners/node-test/sandboxed/main.mjs'),
        chooseFlags(found),
        ...paths,
      ],
      warmArguments: () => [shipped('runners/node-test/sandboxed/warm.mjs'), chooseFlags(found)],
      // Its only set-up is what the script has Node load.
      workerTest: nodeFlags(found.setup.args).length > 0 ? workerTest : undefined,
    }),
    sharesProcess: flagValues(found.setup.args, 'testisolation', 'experimentaltestisolation').includes(
      'none',
    ),
  }),
};

/** As JSON, for `runFiles` in sandboxed/run-files.mjs. */
function chooseFlags(found: NodePackage): string {
  const { project, setup, typescript } = found;
  const ownTsx = installedPackage(join(project.root, setup.home), 'tsx');
  const namesTsx = (values: string[]) => values.some((value) => /^tsx(?:\/|$)/.test(value));
  const given = nodeFlags(setup.args).filter(({ name }) => !['tsconfig', 'nocache'].includes(name));
  const flags = given.filter(({ values }) => ownTsx || !namesTsx(values));
  const tsx = ownTsx && Number.parseInt(readVersion(ownTsx), 10) >= 4 ? ownTsx : ghostDependency('tsx');
  const words = flags.flatMap((flag) => flag.words);
  const listFlags = (compiles: boolean) => {
    const needsTsx =
      setup.invocation?.through || flags.length < given.length || (compiles && !setup.hasLoader);
    if (!needsTsx) return words;
    return ['--import', pathToFileURL(createRequire(`${tsx}/`).resolve('tsx')).href, ...words];
  };
  return JSON.stringify({ plain: listFlags(typescript !== undefined), compiling: listFlags(true) });
}

function readCollection(root: string, { home, invocations }: RunnerSetup): Collection {
  const commands = invocations.map((invocation) => applyShell(join(root, home), invocation));
  // Tests that the script runs from a build folder are written somewhere else.
  const paths = commands
    .flatMap(({ args }) => splitArguments(args).paths)
    .map((path) => joinPath(path))
    .filter((path) => !/^\.?(?:dist|build|out)\b/.test(path));
  const usual = [`**/test/**/*.${scripts}`, `**/{test,test-*,*[._-]test}.${scripts}`];
  const inFolder = (path: string) =>
    usual.map((glob) => (path.endsWith('test') ? `${path}/**/*.${scripts}` : joinPath(path, glob)));
  const named = paths.flatMap((path) =>
    listFolderEntries(root, home, path).length > 0 ? inFolder(path) : [path],
  );
  const globs = named.length > 0 ? named : usual;
  const matches = globMatcher(globs);
  const wakesShell = globMatcher(commands.flatMap(({ idleShellGlobs }) => idleShellGlobs));
  return {
    matches: (file) => matches(relativePath(home, file)),
    avoids: (file) => wakesShell(relativePath(home, file)),
    folders: findBaseFolders(globs).map((folder) => joinPath(home, folder)),
    globs,
  };
}
