// Finds out where a Python interpreter keeps its libraries.
import { existsSync, readlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Project } from '../../contracts/project.js';
import { listFolderNames, readText, realPath } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { GhostError } from '../../project/error.js';
import { shipped } from '../../project/shipped.js';
import { runOutsideProject } from '../programs.js';

/** An interpreter, with what it needs around it. */
export interface PythonInstallation {
  interpreter: string;
  version: string;
  sitePackages: string[];
  readable: string[];
  /** Set when packages in the user's home are importable, since the sandbox has another home. */
  userBase?: string;
}

export function isEnvironment(folder: string): boolean {
  return existsSync(join(folder, 'pyvenv.cfg')) || existsSync(join(folder, 'conda-meta'));
}

/** Only reads: an environment may have come with a clone, and its `python` may be any program. */
export function readEnvironment(folder: string): PythonInstallation {
  const interpreter = ['python', 'python3'].map((name) => join(folder, 'bin', name)).find(existsSync);
  if (!interpreter) {
    throw new GhostError(
      'no-interpreter',
      `The environment ${folder} has no working Python; the one that it was made from may be gone.\n` +
        'Create the environment again, or delete it.',
    );
  }
  const settings = readText(folder, 'pyvenv.cfg') ?? '';
  const setting = (key: string) => new RegExp(`^${key} ?=(.*)$`, 'm').exec(settings)?.[1]?.trim();
  const links = linkChain(interpreter);
  const bins = [...links.map((link) => dirname(link)), ...asStrings(setting('home'))];
  const prefixes = [...new Set(bins.map((bin) => dirname(resolve(folder, bin))))].filter(holdsPython);
  const own = findSitePackages(folder);
  const release = /python(3\.\d+)/.exec(own.join())?.[1] ?? '';
  const shared = setting('include-system-site-packages') === 'true' ? prefixes : [];
  const inherited = shared.flatMap((prefix) => [prefix, join(prefix, 'local')]).flatMap(findSitePackages);
  return {
    interpreter,
    version: /^\d+\.\d+(\.\d+)?/.exec(setting('version') ?? setting('version_info') ?? release)?.[0] ?? '',
    sitePackages: [
      ...own,
      ...inherited.filter((path) => [`/python${release}/`, '/python3/'].some((part) => path.includes(part))),
    ],
    readable: [
      ...(holdsPackages(folder) ? [folder] : []),
      ...prefixes.flatMap(partsOfPrefix),
      // Such as ~/.local/bin/python3.12, a link on the way to an installation.
      ...links.filter((link) =>
        prefixes.some((prefix) => realPath(link)?.startsWith(`${realPath(prefix)}/bin/`)),
      ),
    ],
  };
}

/** For an interpreter of the user's own, outside the project. It loads no site packages, so no project code. */
export async function askInterpreter(
  project: Project,
  path: string,
): Promise<PythonInstallation | undefined> {
  const program = shipped('runners/python/describe_interpreter.py');
  const { stdout, failed } = await runOutsideProject(project, path, ['-I', '-S', '-B', program], 60_000);
  if (failed || !stdout.startsWith('{')) return undefined;
  const answer = asTable(JSON.parse(stdout));
  const [interpreter = path] = asStrings(answer.executable);
  const [userBase = '', userSite = ''] = asStrings(answer.user);
  const sitePackages = [userSite, ...asStrings(answer.sites)].filter(existsSync);
  const prefixes = [
    ...asStrings(answer.prefix),
    ...linkChain(interpreter).map((link) => dirname(dirname(link))),
  ];
  return {
    interpreter,
    version: String(answer.version),
    sitePackages,
    readable: [interpreter, ...new Set(prefixes.filter(holdsPython).flatMap(partsOfPrefix)), ...sitePackages],
    userBase: existsSync(userSite) ? userBase : undefined,
  };
}

export function hasPackage({ sitePackages }: PythonInstallation, name: string): boolean {
  return sitePackages.some(
    (folder) => existsSync(join(folder, name)) || existsSync(join(folder, `${name}.py`)),
  );
}

function linkChain(path: string): string[] {
  const chain = [path];
  try {
    for (let link = path; chain.length < 20; chain.push(link)) {
      link = resolve(realPath(dirname(link)) ?? dirname(link), readlinkSync(link));
    }
  } catch {
    // The last one is no link.
  }
  return chain;
}

/** These checks keep a cloned environment from naming any other folder and having the sandbox show it. */
function holdsPython(prefix: string): boolean {
  const real = realPath(prefix);
  return findLibraries(prefix).some(
    (library) => real && realPath(join(library, 'os.py'))?.startsWith(`${real}/`),
  );
}

function holdsPackages(folder: string): boolean {
  return isEnvironment(folder) && findSitePackages(folder).length > 0;
}

/** A prefix such as ~/.local holds far more than Python. */
function partsOfPrefix(prefix: string): string[] {
  const dedicated =
    existsSync(join(prefix, 'conda-meta')) || /\d\.\d/.test(basename(realPath(prefix) ?? prefix));
  if (dedicated) return [prefix];
  const real = realPath(prefix);
  return ['bin', 'lib', 'lib64']
    .map((part) => join(prefix, part))
    .filter((part) => realPath(part)?.startsWith(`${real}/`));
}

function findSitePackages(prefix: string): string[] {
  return findLibraries(prefix)
    .flatMap((library) => [join(library, 'site-packages'), join(library, 'dist-packages')])
    .filter(existsSync);
}

function findLibraries(prefix: string): string[] {
  return ['lib', 'lib64'].flatMap((lib) =>
    listFolderNames(prefix, lib)
      .filter((name) => /^(?:python|pypy)3/.test(name))
      .map((name) => join(prefix, lib, name)),
  );
}
