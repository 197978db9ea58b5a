// Explains a failure that comes of a package or a runtime that is missing.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Failure } from '../../contracts/results.js';
import { declares } from '../../languages/javascript/manifest.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import type { NodePackage } from './contract.js';
import { installedPackage, packageTool } from './installed.js';

/** `Cannot find module 'lodash'` in the words of each loader, and jest's for a missing environment or preset. */
const notFound =
  /(?:Cannot find (?:module|package|dependency)|Failed to resolve import|Could not resolve|^Import(?= "[^"\n]{1,300}" not a dependency)) ['"]([^'"\n]{1,300})['"]|Failed to load url (\S{1,300}) \(|Test environment (\S{1,100}) cannot be found|Preset (\S{1,100}) not found/;

export function missingDependency(found: NodePackage, { message }: Failure): string | undefined {
  return (
    explainRuntime(found, message) ?? explainHash(found, message) ?? explainMissingPackage(found, message)
  );
}

/** Vite takes all from a `#` on for a fragment, however it is spelt. One at the start is a subpath import. */
function explainHash({ setup }: NodePackage, message: string): string | undefined {
  const specifier = notFound.exec(message)?.slice(1).find(Boolean) ?? '';
  if (setup.loading !== 'bundled' || !/^[./].*#/.test(specifier)) return undefined;
  return `${setup.framework} cannot load a file with # in its path.\nRename the file or its folder.`;
}

/** For an error that comes of the runtime's set-up, or of the lack of a runtime. */
function explainRuntime(
  { setup: { runner }, runners, dir }: NodePackage,
  message: string,
): string | undefined {
  if (runner.loading === 'runtime') return runner.explainError?.(dir, message);
  const needed = runners.find(({ missedOnNode }) => missedOnNode?.test(message))?.name;
  if (!needed) return undefined;
  return `The code needs ${needed}, but ${runner.name} runs it on Node.\nSet \`framework = "${needed}"\` under [tests] in ghost.toml, or mock what it uses.`;
}

function explainMissingPackage(found: NodePackage, message: string): string | undefined {
  const { project, dir, manifests } = found;
  const specifier = notFound.exec(message)?.slice(1).find(Boolean) ?? '';
  const name = /^(?:@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*(?=\/|$)/i.exec(specifier)?.[0];
  if (!name || installedPackage(join(project.root, dir), name)) return undefined;
  const { runner } = found.setup;
  const tool = runner.loading === 'runtime' ? runner.name : packageTool(project.root, dir);
  const place = dir ? ` in ${dir}` : '';
  if (manifests.some((manifest) => declares(manifest, name))) {
    return `The dependency "${name}" is not installed.\nRun \`${tool} install\`${place}.`;
  }
  if (isOwnName(found, name, specifier)) return undefined;
  const added = runner.describeDependency?.(name) ?? { manifest: 'package.json', specifier: name };
  return `The package "${name}" is neither installed nor in ${added.manifest}.\nIf the name is right, run \`${tool} add ${added.specifier}\`${place}.`;
}

/** An alias, or a path in the project, looks just like a package's name. */
function isOwnName(
  { project, dir, manifests, setup, typescript }: NodePackage,
  name: string,
  specifier: string,
): boolean {
  const { root } = project;
  const isAlias = (typescript?.aliases ?? []).some(([pattern, targets]) => {
    const [start = ''] = pattern.split('*');
    if (start && !pattern.includes('*')) return specifier === start;
    if (start) return specifier.startsWith(start) || `${specifier}/` === start;
    return targets.some((target) =>
      listFolderNames(root, target, '..').some((entry) => entry.split('.')[0] === name),
    );
  });
  const config =
    (setup.configFile && readText(root, setup.configFile)) ?? JSON.stringify(manifests[0]?.data.jest ?? '');
  const [first = name] = name.split('/');
  const isMapped = [`^${first}`, `'${first}':`, `"${first}":`, ` ${first}:`].some((key) =>
    config.includes(key),
  );
  return (
    isAlias ||
    isMapped ||
    manifests.some(({ data }) => data.name === name) ||
    existsSync(join(root, dir, name))
  );
}
