// How a box's view differs from the project: the layer, and what stands in for secrets.
import { readFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, relative } from 'node:path';
import type { BoxRequest, EnvView, Layer } from '../../contracts/sandbox.js';
import { GhostError } from '../../project/error.js';
import { readGrants } from '../../project/grants.js';
import { isWithin, tryLstat, tryRealPath } from '../paths.js';
import type { Settings } from '../settings.js';
import { ownPackageFolder } from './dependencies.js';
import { isShownAsItIs, openEnvView } from './env-files.js';
import { findSecrets, listCredentials } from './secrets.js';

/** How a box's view differs from the project, by project path. */
export interface ViewChanges {
  files: Layer;
  /** Each with its target. */
  links: ReadonlyMap<string, string>;
  /** Seen as empty, but for what the others put there. */
  emptied: string[];
  env: EnvView;
  /** Those of `files` that can be run, though the project has no such program. */
  executables?: string[];
}

export async function planChanges(
  { root, layer }: BoxRequest,
  settings: Settings,
  shown: string[],
): Promise<ViewChanges> {
  const { home } = settings;
  const secrets = await findSecrets(root);
  // The project may be the home folder, or hold it.
  for (const path of listCredentials(tryRealPath(home) ?? home).places) {
    const stats = path !== root && isWithin(path, root) ? tryLstat(path) : undefined;
    if (!stats || tryRealPath(path) !== path) continue;
    (stats.isDirectory() ? secrets.folders : secrets.files).push(relative(root, path));
  }
  const isEmptied = (path: string) => secrets.folders.some((folder) => path.startsWith(`${folder}/`));
  const files = new Map<string, string | Buffer>();
  const secretFiles = secrets.files.filter((file) => !isEmptied(file));
  const env = openEnvView(root, secretFiles, settings, layer);
  const allowed = readGrants(root, settings.userVariables).envFiles;
  for (const file of secretFiles) if (!allowed.includes(file)) files.set(file, standIn(root, file));
  for (const file of env.files.filter(({ path }) => !path.startsWith('../'))) {
    if (isShownAsItIs(root, file)) files.delete(file.path);
    else files.set(file.path, file.text);
  }
  for (const [file, content] of layer ?? []) files.set(resolveLayerPath(root, file), content);
  const emptied = [...new Set(secrets.folders)].filter((folder) => !isEmptied(folder));
  const packages = ownPackageFolder(root, shown);
  if (packages) emptied.push('node_modules');
  // A file of the layer must never be written through a link.
  const links = [...(packages ?? [])].filter(
    ([link]) => ![...files.keys()].some((file) => isWithin(file, link)),
  );
  return { files, links: new Map(links), emptied, env };
}

/** An empty file and not a missing one, since `node --env-file` and its like fail on that. */
function standIn(root: string, file: string): string {
  const path = join(root, file);
  if (basename(file) !== 'config' || !file.split('/').includes('.git') || !tryLstat(path)?.isFile())
    return '';
  // Git cannot read a repository without its format.
  const config = readFileSync(path, 'utf8');
  const keep = (names: string[]) =>
    names.map((name) => new RegExp(`^\\t${name} = [\\w./-]+\\n`, 'im').exec(config)?.[0] ?? '').join('');
  const core = keep(['repositoryformatversion', 'filemode', 'bare', 'worktree']);
  return `[core]\n${core}[extensions]\n${keep(['objectformat', 'refstorage'])}`;
}

/** A layer's folder would replace a linked folder of the project, so the file goes where the link leads. */
function resolveLayerPath(root: string, file: string): string {
  const path = normalize(file);
  if (isAbsolute(path) || path === '.' || path.split('/')[0] === '..') {
    throw new GhostError(
      'outside-project',
      `${JSON.stringify(file)} is not a file in the project, so the sandbox cannot hold it.\nGive a path within ${root}.`,
    );
  }
  for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) {
    const real = tryRealPath(join(root, folder));
    if (real) return isWithin(real, root) ? join(relative(root, real), relative(folder, path)) : path;
  }
  return path;
}
