import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Failure } from '../../contracts/results.js';
import { declares, installedPackage, packageTool } from '../../languages/javascript/manifest.js';
import { isRuntime } from '../../languages/javascript/runtimes.js';
import { namesIn, readText } from '../../languages/package-files.js';
import type { NodePackage } from './package.js';

const notFound =
  /(?:Cannot find (?:module|package|dependency)|Failed to resolve import|Could not resolve|^Import(?= "[^"\n]{1,300}" not a dependency)) ['"]([^'"\n]{1,300})['"]|Failed to load url (\S{1,300}) \(|Test environment (\S{1,100}) cannot be found|Preset (\S{1,100}) not found/;

export function missingDependency(found: NodePackage, failure: Failure): string | undefined {
  const { project, dir, manifests } = found;
  const specifier = notFound.exec(failure.message)?.slice(1).find(Boolean) ?? '';
  const name = /^(?:@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*(?=\/|$)/i.exec(specifier)?.[0];
  if (!name || installedPackage(join(project.root, dir), name)) return undefined;
  const { framework } = found.setup;
  const tool = isRuntime(framework) ? framework : packageTool(project.root, dir);
  const place = dir ? ` in ${dir}` : '';
  if (manifests.some((manifest) => declares(manifest, name))) {
    return `The dependency "${name}" is not installed.\nRun \`${tool} install\`${place}.`;
  }
  if (isOwnName(found, name, specifier)) return undefined;
  const [manifest, registry] =
    tool === 'deno' ? ['deno.json', name.startsWith('@std/') ? 'jsr:' : 'npm:'] : ['package.json', ''];
  return `The package "${name}" is neither installed nor in ${manifest}.\nIf the name is right, run \`${tool} add ${registry}${name}\`${place}.`;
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
    if (start)
      return pattern.includes('*')
        ? specifier.startsWith(start) || `${specifier}/` === start
        : specifier === start;
    return targets.some((target) =>
      namesIn(root, target, '..').some((entry) => entry.split('.')[0] === name),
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
